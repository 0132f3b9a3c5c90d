#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace natlock {

/// Seeded random numbers (SplitMix64). Unlike the standard distributions, they are the same with every compiler.
class Random {
public:
    static constexpr std::uint64_t step = 0x9E37'79B9'7F4A'7C15U;

    /// One seed gives an unrelated sequence for each `stream`.
    constexpr explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_{mix(mix(seed + step) + stream)} {}

    static constexpr std::uint64_t mix(std::uint64_t x) {
        x = (x ^ (x >> 30U)) * 0xBF58'476D'1CE4'E5B9U;
        x = (x ^ (x >> 27U)) * 0x94D0'49BB'1331'11EBU;
        return x ^ (x >> 31U);
    }

    constexpr std::uint64_t bits() noexcept { return mix(state_ += step); }
    /// From 0 up to, but not including, 1.
    constexpr double uniform() noexcept { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    constexpr double uniform(double low, double high) noexcept { return low + (high - low) * uniform(); }

private:
    std::uint64_t state_;
};

/// White Gaussian noise, true out to 6.5 standard deviations. The samples do not depend on the block size or
/// the processor.
class GaussianNoise {
public:
    /// One seed gives unrelated noise for each `stream`.
    explicit GaussianNoise(std::uint64_t seed, std::uint64_t stream = 0) : counter_{Random{seed, stream}.bits()} {}

    /// Adds noise of this r.m.s. value, spread from 0 Hz to half the sample rate.
    void add(std::span<float> samples, float rms) noexcept;

private:
    std::uint64_t counter_;
    std::array<float, 256> ready_{};
    std::size_t used_ = ready_.size();
};

} // namespace natlock
