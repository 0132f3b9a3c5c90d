#pragma once

#include "model/video/src/burst_locked_oscillator.hpp"

#include <natlock/video/comparison.hpp>

namespace natlock::video {

/// A Reading, with what the units found on the way to it.
struct PictureAnalysis {
    Reading reading;
    Raster raster;
    std::optional<LockedSubcarrier> subcarrier;
    /// It has syncs from end to end, with no cut, and no jump in the burst's phase.
    bool steady = false;
};

PictureAnalysis analyse_picture(std::span<const float> volts, Hertz sample_rate);

} // namespace natlock::video
