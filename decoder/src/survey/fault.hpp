#pragma once

#include <natlock/coder/command.hpp>

namespace natlock::survey {

/// A tone further than this from the nearest of the eight is off frequency. A carrier system may shift it by 5 Hz.
inline constexpr Hertz frequency_tolerance = 6_Hz;

enum class FaultKind : std::uint8_t {
    dropout,       ///< the tone was missing
    off_frequency, ///< a steady tone that is not one of the eight
    click,         ///< an impulse or a burst of noise, after which the tone went on as before
    phase_hit,
    gain_hit
};

/// Something that went wrong on a line.
struct Fault {
    FaultKind kind = FaultKind::dropout;
    Seconds start{};
    Seconds duration{};
    bool ridden_through = false; ///< the decoder kept a command meanwhile
    Dbfs level{};                ///< of an off-frequency tone, a click at its worst, or what was left in a dropout
    Hertz frequency{};           ///< of an off-frequency tone
    Degrees phase{};             ///< the step of a phase hit: positive is an advance
    Decibels gain{};             ///< the step of a gain hit
};

} // namespace natlock::survey
