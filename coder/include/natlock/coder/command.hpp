#pragma once

#include <natlock/dsp/units.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace natlock {

/// What a control line can say: the eight tones in order of frequency, or nothing.
enum class Command : std::uint8_t {
    fast_retard,
    retard,
    colour_retard,
    normal,
    colour_advance,
    advance,
    fast_advance,
    test,
    no_tone
};

inline constexpr std::size_t tone_count = 8;
inline constexpr std::array<Command, tone_count> all_tones{
    Command::fast_retard,    Command::retard,  Command::colour_retard, Command::normal,
    Command::colour_advance, Command::advance, Command::fast_advance,  Command::test};

/// A command's place in all_tones; tone_count for no_tone.
constexpr std::size_t index_of(Command command) {
    return static_cast<std::size_t>(command);
}

/// The PAL colour subcarrier, which the coder divides down to make the tones.
inline constexpr Hertz pal_subcarrier = 4'433'618.75_Hz;
/// One picture (two fields). The comparators give a new command no more often than this.
inline constexpr Seconds picture_period = 40_ms;
/// The level that stands for 0 dBm, at which the tones are sent.
inline constexpr Dbfs line_up_level = -18_dBFS;
/// Signal to noise is always measured over this band.
inline constexpr Hertz noise_band_low = 300_Hz;
inline constexpr Hertz noise_band_high = 3400_Hz;

/// The exact frequency of a tone; 0 Hz for no_tone.
constexpr Hertz frequency_of(Command command) {
    // Inferred, as the manuals give only whole hertz: 23 or 21, times 216, 180, 150 or 125.
    constexpr std::array<int, tone_count> dividers{23 * 216, 21 * 216, 23 * 180, 21 * 180,
                                                   23 * 150, 21 * 150, 23 * 125, 21 * 125};
    return command == Command::no_tone ? 0_Hz : pal_subcarrier / dividers[index_of(command)];
}

/// Whether a command moves the source. Normal, the test tone and no tone do not.
constexpr bool is_correction(Command command) {
    return command != Command::normal && command != Command::test && command != Command::no_tone;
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

/// The name used in scripts and output, such as `fast-retard`.
constexpr std::string_view name_of(Command command) {
    constexpr std::array<std::string_view, tone_count + 1> names{"fast-retard",  "retard",         "colour-retard",
                                                                 "normal",       "colour-advance", "advance",
                                                                 "fast-advance", "test",           "no-tone"};
    return names[index_of(command)];
}

/// Reads a name as people type it: any case, with spaces, hyphens or underscores, and `color` for `colour`.
std::optional<Command> command_named(std::string_view name);

} // namespace natlock
