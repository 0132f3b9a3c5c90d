#pragma once

#include <span>

namespace natlock::analysis {

/// The length of a frame is a multiple of this, which fills any vector register that is used.
inline constexpr std::size_t frame_multiple = 8;

struct FrameSums {
    float cosine = 0; ///< of the samples times the cosines
    float sine = 0;
    float squares = 0;
    float peak = 0; ///< the largest square
};

/// The only work of the fault finder on every sample.
FrameSums sum_frame(std::span<const float> samples, const float* cosines, const float* sines);

} // namespace natlock::analysis
