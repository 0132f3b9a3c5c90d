#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>

struct kiss_fftr_state;

namespace natlock {

/// The discrete Fourier transform of real samples, unscaled. Only construction allocates.
class RealFft {
public:
    /// The size is even, and quickest when its factors are 2, 3 and 5.
    explicit RealFft(std::size_t size);

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t bins() const { return size_ / 2 + 1; }

    /// From size() samples to bins() values.
    void forward(std::span<const float> samples, std::span<std::complex<float>> spectrum);

private:
    std::size_t size_;
    std::unique_ptr<std::byte[]> memory_;
    kiss_fftr_state* plan_ = nullptr; ///< within that memory
};

} // namespace natlock
