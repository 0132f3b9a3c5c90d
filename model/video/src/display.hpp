#pragma once

// What an oscilloscope and a vectorscope would show of a stretch of video.

#include "model/video/src/fit.hpp"
#include "model/video/src/picture_analysis.hpp"

namespace natlock::video {

/// All in volts from blanking. A trace is empty if the signal lacks what it shows.
struct Display {
    std::vector<Point> edge;    ///< against seconds from the middle of a line sync's leading edge
    std::vector<Point> burst;   ///< against seconds from the reference's peak that is nearest to that edge
    std::vector<Point> vectors; ///< U and V along two lines, with the reference at 180°
};

/// `reference` is the oscillator of the local signal over the same time; without it the signal's own is used.
Display display_of(std::span<const float> volts, Hertz sample_rate, const PictureAnalysis& signal,
                   const std::optional<LockedSubcarrier>& reference);

} // namespace natlock::video
