#pragma once

// Line standards as data. Throughout the video library a sample is in volts, and blanking is sent as 0 V.

#include <natlock/coder/command.hpp>

#include <optional>
#include <string_view>

namespace natlock::video {

/// The sample rates at which video is made and measured.
inline constexpr Hertz lowest_rate = 13.5_MHz;
inline constexpr Hertz highest_rate = 200_MHz;

struct ColourSystem {
    Hertz subcarrier;
    bool v_switch; ///< R−Y is reversed on alternate lines, and the burst swings ±45°
    Seconds burst_start;
    Seconds burst_length;
    Volts burst; ///< peak to peak
};

/// Times within a line run from the leading edge of its sync, and all are taken at half amplitude.
/// Places within a field are in half lines, from the start of line 1.
struct LineStandard {
    std::string_view name;
    int lines;
    Hertz line_frequency;

    Seconds line_sync;
    Seconds equalising_pulse;
    Seconds broad_pulse;
    Seconds sync_rise; ///< 10% to 90%
    Seconds picture_start;
    Seconds front_porch;

    int first_broad;
    int broad_count;
    int equalising_count; ///< on each side of the broad pulses
    int first_active;

    Volts sync;
    Volts black;
    Volts white;
    std::optional<ColourSystem> colour;

    [[nodiscard]] constexpr Seconds line_period() const { return 1 / line_frequency; }
};

extern const LineStandard pal;      ///< 625 lines
extern const LineStandard ntsc;     ///< 525 lines
extern const LineStandard system_a; ///< 405 lines, monochrome

/// What the modified UN18/503 makes: NTSC-type chrominance, with a long, large burst. The manual does not say when
/// the burst starts; this start lets it fit the back porch of both colour standards.
inline constexpr ColourSystem modified_unit{4.5_MHz, false, 4.95_us, 4.4_us, 0.7_V};

/// The same syncs with other chrominance, or with none.
constexpr LineStandard with_colour(LineStandard standard, std::optional<ColourSystem> colour) {
    standard.colour = colour;
    return standard;
}

} // namespace natlock::video
