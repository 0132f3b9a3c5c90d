#pragma once

#include "tone_course.hpp"

#include <natlock/equaliser/lineup.hpp>

namespace natlock::equaliser {

struct SteadyTone {
    ToneMeasurement measurement;
    Seconds measured; ///< the length of the undisturbed stretch that the figures come from
    Seconds present;  ///< how long it was above half its amplitude
    int hits = 0;     ///< sudden changes of phase or level
    bool dropped_out = false;
    bool at_full_scale = false;
    std::optional<Decibels> third_harmonic{}; ///< relative to the tone, if above the noise
    Wander wander{};
};

/// Measures a tone that fills most of these samples, at meter_rate. Nothing unless it is steady for about 0.4 s.
std::optional<SteadyTone> measure_steady_tone(std::span<const float> samples, Command tone);

/// Whether more than one sample in a thousand is at full scale.
bool reaches_full_scale(std::span<const float> samples);

} // namespace natlock::equaliser
