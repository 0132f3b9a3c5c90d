#pragma once

// The line's costly sums, in the processor's widest vectors. Each gives the same result on every processor.

#include <cstddef>
#include <span>

namespace natlock::line {

struct Tap {
    const float* source; ///< as long as the samples that it is added to
    float gain;
};

/// Adds each tap in turn to the samples.
void add_taps(std::span<const Tap> taps, std::span<float> samples) noexcept;

inline constexpr std::size_t kernel_taps = 32;

/// What one interpolated sample is made from. Its kernel lies between two that follow one another in a table.
struct Interpolation {
    const float* source; ///< `kernel_taps` samples
    const float* kernel; ///< the first of the two
    float blend;         ///< from 0 for the first to 1 for the second
};

/// Gives a sample for each of the points.
void interpolate(std::span<const Interpolation> points, std::span<float> output) noexcept;

} // namespace natlock::line
