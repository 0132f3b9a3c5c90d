#pragma once

// Line standards as data. Throughout the video library a sample is in volts, and blanking is sent as 0 V.

#include <natlock/coder/command.hpp>

#include <array>
#include <optional>
#include <string_view>

namespace natlock::video {

/// The sample rates at which video is made and measured.
inline constexpr Hertz lowest_rate = 13.5_MHz;
inline constexpr Hertz highest_rate = 200_MHz;
/// Gives the rate back, or throws std::invalid_argument if it is outside that range.
Hertz checked_rate(Hertz sample_rate);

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

// From ITU-R BT.470, systems I, M and A.
inline constexpr LineStandard pal{.name = "625-line",
                                  .lines = 625,
                                  .line_frequency = 15'625_Hz,
                                  .line_sync = 4.7_us,
                                  .equalising_pulse = 2.35_us,
                                  .broad_pulse = 27.3_us,
                                  .sync_rise = 220_ns,
                                  .picture_start = 10.4_us,
                                  .front_porch = 1.65_us,
                                  .first_broad = 0,
                                  .broad_count = 5,
                                  .equalising_count = 5,
                                  .first_active = 45,
                                  .sync = 0.3_V,
                                  .black = 0_V,
                                  .white = 0.7_V,
                                  .colour = ColourSystem{pal_subcarrier, true, 5.6_us, 10 / pal_subcarrier, 0.3_V}};

inline constexpr Hertz ntsc_subcarrier = 315_MHz / 88;
inline constexpr Volts ire_unit = 1_V / 140;
inline constexpr LineStandard ntsc{
    .name = "525-line",
    .lines = 525,
    .line_frequency = ntsc_subcarrier / 227.5,
    .line_sync = 4.7_us,
    .equalising_pulse = 2.3_us,
    .broad_pulse = 27.1_us,
    .sync_rise = 160_ns,
    .picture_start = 9.4_us,
    .front_porch = 1.5_us,
    .first_broad = 6,
    .broad_count = 6,
    .equalising_count = 6,
    .first_active = 40,
    .sync = 40 * ire_unit,
    .black = 7.5 * ire_unit,
    .white = 100 * ire_unit,
    .colour = ColourSystem{ntsc_subcarrier, false, 5.3_us, 9 / ntsc_subcarrier, 40 * ire_unit}};

inline constexpr LineStandard system_a{.name = "405-line",
                                       .lines = 405,
                                       .line_frequency = 10'125_Hz,
                                       .line_sync = 9_us,
                                       .equalising_pulse = 0_us,
                                       .broad_pulse = 40_us,
                                       .sync_rise = 220_ns,
                                       .picture_start = 16.8_us,
                                       .front_porch = 1.75_us,
                                       .first_broad = 0,
                                       .broad_count = 8,
                                       .equalising_count = 0,
                                       .first_active = 28,
                                       .sync = 0.3_V,
                                       .black = 0_V,
                                       .white = 0.7_V,
                                       .colour = std::nullopt};

/// The standards that are recognised in a signal.
inline constexpr std::array<const LineStandard*, 3> line_standards{&pal, &ntsc, &system_a};

/// What the modified UN18/503 makes: NTSC-type chrominance, with a long, large burst. The manual does not say when
/// the burst starts; this start lets it fit the back porch of both colour standards.
inline constexpr ColourSystem modified_unit{4.5_MHz, false, 4.95_us, 4.4_us, 0.7_V};

constexpr LineStandard with_colour(LineStandard standard, std::optional<ColourSystem> colour) {
    standard.colour = colour;
    return standard;
}

} // namespace natlock::video
