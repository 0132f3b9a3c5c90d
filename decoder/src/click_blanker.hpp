#pragma once

// A loud click would outweigh many steps of tone. It is known by the quiet on both sides of it.

#include "tone_fit.hpp"

namespace natlock::decoding {

/// The most that a step of this tone in this noise usually has.
inline float usual_power(const FrontEnd& front_end, float power, float noise) {
    return power + clicks::usual_noise * noise * front_end.noise_power();
}

/// Silences a click in the middle of the last clicks::width steps before `now`.
inline void blank_click(FrontEnd& front_end, Step now, float usual) {
    const Window window = front_end.window(now - clicks::width, now);
    const auto power_at = [&](Step i) { return power_of(value_at(window, i)); };
    const float around = std::max({power_at(0), power_at(clicks::width - 1), usual});
    if (power_at(clicks::width / 2) > clicks::peak * around) {
        for (Step i = 1; i < clicks::width - 1; ++i) {
            if (power_at(i) > clicks::skirt * around) {
                front_end.blank(now - clicks::width + i);
            }
        }
    }
}

} // namespace natlock::decoding
