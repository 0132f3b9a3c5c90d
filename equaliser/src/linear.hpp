#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace natlock::equaliser {

template <std::size_t Size>
using Matrix = std::array<std::array<double, Size>, Size>;

/// Solves A x = b by Cholesky's method. A is symmetric and positive definite; only its lower half is read, and that
/// is overwritten.
template <std::size_t Size>
std::array<double, Size> solve(Matrix<Size>& a, std::array<double, Size> b) noexcept {
    for (std::size_t row = 0; row < Size; ++row) {
        for (std::size_t column = 0; column <= row; ++column) {
            const double sum =
                a[row][column] - std::transform_reduce(a[row].data(), a[row].data() + column, a[column].data(), 0.0);
            a[row][column] = column == row ? std::sqrt(sum) : sum / a[column][column];
        }
        for (std::size_t k = 0; k < row; ++k) {
            b[row] -= a[row][k] * b[k];
        }
        b[row] /= a[row][row];
    }
    for (std::size_t row = Size; row-- > 0;) {
        for (std::size_t k = row + 1; k < Size; ++k) {
            b[row] -= a[k][row] * b[k];
        }
        b[row] /= a[row][row];
    }
    return b;
}

} // namespace natlock::equaliser
