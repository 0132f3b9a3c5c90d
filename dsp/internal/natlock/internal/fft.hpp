#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

struct kiss_fftr_state;

namespace natlock {

/// The discrete Fourier transform of real samples, unscaled in both directions. Only construction allocates.
class RealFft {
public:
    /// The size is even, and quickest when its factors are 2, 3 and 5.
    explicit RealFft(std::size_t size);
    RealFft(const RealFft&) = delete;
    RealFft& operator=(const RealFft&) = delete;
    RealFft(RealFft&&) = default;
    RealFft& operator=(RealFft&&) = default;
    ~RealFft() = default;

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t bins() const { return size_ / 2 + 1; }

    /// From size() samples to bins() values.
    void forward(std::span<const float> samples, std::span<std::complex<float>> spectrum);
    /// From bins() values to size() samples, which come out size() times too large.
    void inverse(std::span<const std::complex<float>> spectrum, std::span<float> samples);

private:
    struct Plan {
        Plan(std::size_t size, bool inverse);
        std::vector<std::byte> memory;
        kiss_fftr_state* state = nullptr;
    };

    std::size_t size_;
    Plan forward_;
    Plan inverse_;
};

} // namespace natlock
