#pragma once

#include "burst_locked_oscillator.hpp"

#include <natlock/video/inspection.hpp>

namespace natlock::video {

/// What the units found on the way to the Reading.
struct PictureAnalysis::State {
    Hertz sample_rate;
    Raster raster;
    std::optional<LockedSubcarrier> subcarrier;
};

} // namespace natlock::video
