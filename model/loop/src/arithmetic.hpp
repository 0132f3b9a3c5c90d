#pragma once

// The frequencies of the system, and what each command asks for.

#include <natlock/loop/source.hpp>

namespace natlock::loop {

inline constexpr int lines_per_picture = 625;
inline constexpr Seconds line_period = picture_period / lines_per_picture;
inline constexpr Seconds field_period = picture_period / 2;

/// The time after which the syncs repeat: four fields with a burst, two without.
constexpr Seconds sequence_period(bool burst) {
    return burst ? 2 * picture_period : picture_period;
}

/// The CO2/545 synthesiser: fNAT from a 5 MHz standard, by two dividers and the lower sidebands of two modulators.
constexpr Hertz synthesised_reference(Hertz standard) {
    const Hertz first_sideband = standard - standard / 10;
    return first_sideband - first_sideband / 64;
}

/// The rubidium frequency standard that feeds it, and how far apart two of them may be (P.1 section 2).
inline constexpr Hertz rubidium_frequency = 5_MHz;
inline constexpr FrequencyOffset rubidium_stability = 0.05_ppb;

/// The Natlock-to-PAL converter: subcarrier is 567/2 + 1/4 + 1/625 times the line rate.
constexpr Hertz converted_subcarrier(Hertz reference) {
    const Hertz line_rate = reference / (567.0 / 2);
    return reference + line_rate / 4 + line_rate / lines_per_picture;
}

/// The phase through which the subcarrier turns in a time, and the reverse.
constexpr Degrees subcarrier_phase(Seconds time) {
    return 360_deg * (time * converted_subcarrier(natlock_reference));
}
constexpr Seconds subcarrier_time(Degrees phase) {
    return Seconds{phase / subcarrier_phase(1_s)};
}

constexpr bool is_fast(Command command) {
    return command == Command::fast_advance || command == Command::fast_retard;
}

// In each of these, +1 is advance, −1 is retard and 0 is neither.

/// A′ and R′, which are applied with Fast too.
constexpr int timing_sense(Command command) {
    return command == Command::advance || command == Command::fast_advance ? 1
           : command == Command::retard || command == Command::fast_retard ? -1
                                                                           : 0;
}
constexpr int fine_sense(Command command) {
    return is_fast(command) ? 0 : timing_sense(command);
}
constexpr int colour_sense(Command command) {
    return command == Command::colour_advance ? 1 : command == Command::colour_retard ? -1 : 0;
}

/// `advance` for an error that is late by more than the dead space, its inverse for one as early, or else Normal.
template <class Unit>
constexpr Command correct(Quantity<Unit> error, Quantity<Unit> dead_space, Command advance) {
    return error > dead_space ? advance : error < -dead_space ? inverted(advance) : Command::normal;
}

/// The value within half a period of zero.
template <class Unit>
Quantity<Unit> wrapped(Quantity<Unit> value, Quantity<Unit> period) {
    if (abs(value) <= period / 2) {
        return value;
    }
    // std::remainder is exact but slow, so it is kept for the values that need it.
    constexpr double many_periods = 1e6;
    return abs(value) < period * many_periods ? value - period * static_cast<double>(std::lrint(value / period))
                                              : Quantity<Unit>{std::remainder(value.value(), period.value())};
}

} // namespace natlock::loop
