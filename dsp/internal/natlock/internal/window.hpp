#pragma once

#include <cmath>
#include <numbers>

namespace natlock {

/// sin(πx) / πx.
inline double sinc(double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
}

/// Kaiser's window, for x from −1 to 1. A filter made with it stops about 9 dB for each unit of beta, plus 9 dB.
inline double kaiser(double x, double beta) {
    // The series for I₀, as not every standard library has std::cyl_bessel_i.
    const auto bessel = [](double z) {
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-12 * sum; ++k) {
            term *= z * z / (4 * k * k);
            sum += term;
        }
        return sum;
    };
    return std::abs(x) > 1 ? 0 : bessel(beta * std::sqrt(1 - x * x)) / bessel(beta);
}

} // namespace natlock
