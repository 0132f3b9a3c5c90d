#include "standard.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace natlock::video {
namespace {

constexpr Hertz ntsc_subcarrier = 315_MHz / 88;
constexpr Volts ire_unit = 1_V / 140;

} // namespace

// From ITU-R BT.470, systems I, M and A.
constinit const LineStandard pal{.name = "625-line",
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

constinit const LineStandard ntsc{.name = "525-line",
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
                                  .colour =
                                      ColourSystem{ntsc_subcarrier, false, 5.3_us, 9 / ntsc_subcarrier, 40 * ire_unit}};

constinit const LineStandard system_a{.name = "405-line",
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

Hertz checked_rate(Hertz sample_rate) {
    if (!(sample_rate >= lowest_rate && sample_rate <= highest_rate)) {
        throw std::invalid_argument{fmt::format("video is sampled at {:g} to {:g} MHz, not at {:g} MHz",
                                                lowest_rate / 1_MHz, highest_rate / 1_MHz, sample_rate / 1_MHz)};
    }
    return sample_rate;
}

} // namespace natlock::video
