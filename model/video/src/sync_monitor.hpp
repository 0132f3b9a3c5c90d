#pragma once

// The limits of the MN2/511 (P.1), and its level detectors.

#include <natlock/video/inspection.hpp>

namespace natlock::video {

/// A lamp lights within `lock`, and then stays lit within `hold`. The allowance is for the error of measurement, so
/// that a signal made exactly at a limit is within it.
template <class Value>
struct LampLimits {
    Value lock;
    Value hold;
    Value allowance;

    [[nodiscard]] constexpr bool lights(Value error, bool lit) const {
        return error <= (lit ? hold : lock) + allowance;
    }
};

// The limits on level are losses.
inline constexpr LampLimits<Decibels> pulses_limits{greatest_sync_loss, greatest_sync_loss, 0.1_dB};
inline constexpr LampLimits<Seconds> timed_limits{400_ns, 600_ns, 2_ns};
inline constexpr LampLimits<Decibels> colour_limits{6_dB, 7_dB, 0.1_dB};
inline constexpr LampLimits<Degrees> phased_limits{10_deg, 12_deg, 0.1_deg};

inline std::optional<Decibels> sync_level(const Reading& signal) {
    const Volts nominal = signal.timing ? signal.timing->standard->sync : pal.sync;
    return signal.sync > 0_V ? std::optional{from_amplitude_ratio(signal.sync / nominal)} : std::nullopt;
}

inline std::optional<Decibels> burst_level(const Reading& signal) {
    if (!signal.burst || !signal.timing || !signal.timing->standard->colour) {
        return std::nullopt;
    }
    return from_amplitude_ratio(signal.burst->amplitude / signal.timing->standard->colour->burst);
}

inline bool has_colour(const Reading& signal, bool lit) {
    const std::optional<Decibels> level = burst_level(signal);
    return has_pulses(signal) && level && colour_limits.lights(-*level, lit);
}

} // namespace natlock::video
