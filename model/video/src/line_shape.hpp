#pragma once

// What each line of the picture sequence holds, and its waveform before modulation.

#include <natlock/video/generator.hpp>

#include <array>
#include <vector>

namespace natlock::video {

struct LinePlan {
    struct Half {
        Seconds pulse; ///< zero for none
        bool active = false;
        friend bool operator==(const Half&, const Half&) = default;
    };
    std::array<Half, 2> halves;
    bool burst = false;
    friend bool operator==(const LinePlan&, const LinePlan&) = default;
};

/// `line` counts from 0 at line 1 of field 1, over four fields. PAL's V axis is upright where it is even.
LinePlan plan_of_line(const LineStandard& standard, int line);

struct ShapePoint {
    float luminance; ///< with the syncs
    float u;
    float v;
};

/// A shape has this many intervals, each far shorter than any edge, so that it can be read between its points.
inline constexpr std::size_t shape_intervals = 8192;
/// It starts this far before the line's sync, where the front porch is flat.
inline constexpr Seconds shape_lead = 0.5_us;

std::vector<ShapePoint> shape_of_line(const LinePlan& plan, const GeneratorSettings& settings);

} // namespace natlock::video
