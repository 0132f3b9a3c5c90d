#pragma once

#include <natlock/video/standard.hpp>

#include <array>

namespace natlock::video {

/// The standards that are recognised in a signal.
inline constexpr std::array<const LineStandard*, 3> line_standards{&pal, &ntsc, &system_a};

/// Gives the rate back, or throws std::invalid_argument if it is outside lowest_rate to highest_rate.
Hertz checked_rate(Hertz sample_rate);

} // namespace natlock::video
