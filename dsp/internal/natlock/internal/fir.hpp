#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace natlock {

/// The recent input of one or more FIR filters. Only construction allocates, and the output does not depend on the
/// block size or the processor.
class FirHistory {
public:
    static constexpr std::size_t longest_block = 256;

    explicit FirHistory(std::size_t most_taps);

    void reset() noexcept;
    /// Takes the next block of input, of at most longest_block samples.
    void push(std::span<const float> block) noexcept;

    /// Writes the last block, filtered.
    void convolve(std::span<const float> taps, std::span<float> output) const noexcept;
    /// The last block, delayed by fewer than most_taps samples.
    [[nodiscard]] std::span<const float> delayed(std::size_t delay) const noexcept;

private:
    std::size_t most_taps_;
    std::vector<float> samples_;
    std::size_t block_start_ = most_taps_;
    std::size_t block_size_ = 0;
};

} // namespace natlock
