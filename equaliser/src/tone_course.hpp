#pragma once

#include "recording.hpp"

#include <natlock/coder/command.hpp>

namespace natlock::equaliser {

/// How a tone's phase wanders beyond what noise explains. Noise, echoes and whistles move amplitude as much as phase.
struct Wander {
    Seconds timing;       ///< the typical change of delay within a comb's window
    FrequencyOffset peak; ///< of the sinusoidal change of speed that would do the same
};

/// Measures samples at meter_rate that hold this tone throughout, for at least 0.3 s.
Wander measure_wander(std::span<const float> samples, Command tone);

/// How a tone of the sequence changes while it lasts.
struct ToneCourse {
    Wander wander;
    /// The greatest difference of any earlier level from the last, less what reverberation and noise explain.
    Decibels excess;
    /// The share of its power that remains 50 ms after its end, less what is still there a second later.
    double tail;
};

/// Follows the tone that arrives from `start`, whether or not it is steady.
ToneCourse follow_tone(const SampleHistory& recording, Seconds start, Command tone);

} // namespace natlock::equaliser
