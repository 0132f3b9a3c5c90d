#pragma once

#include <natlock/dsp/units.hpp>

#include <span>
#include <vector>

namespace natlock::video {

struct SyncPulse {
    Seconds start; ///< where the leading edge passes half amplitude, from the first sample
    Seconds width;
    Volts amplitude;
    Volts blanking; ///< the level just after it
};

/// A Hann window of an odd number of taps, which add up to 1. Its first null is at 2 / length.
std::vector<float> smoothing_taps(Seconds length, Hertz sample_rate);

/// The UN1/589: finds the mixed syncs of any line standard. Each pulse is sliced half way between its own tip and
/// its own back porch, which does the work of the original's clamp, so gain, hum and tilt do not move the edges.
/// Pulses within 6 µs of either end of the samples are left out.
std::vector<SyncPulse> separate_syncs(std::span<const float> volts, Hertz sample_rate);

} // namespace natlock::video
