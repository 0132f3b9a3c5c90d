#pragma once

#include <natlock/equaliser/lineup.hpp>

namespace natlock::equaliser {

struct Survey;

/// What a line is judged against. The first is the coder's own tolerance, ±2 dB; the others are our choice.
namespace limits {
inline constexpr Decibels level_spread = 4_dB;
inline constexpr Decibels least_gain = -15_dB;
inline constexpr Decibels greatest_gain = 10_dB;
inline constexpr Seconds delay_spread = 1_ms;
/// Beyond these, the decoder makes errors even with the equaliser.
inline constexpr Seconds usable_delay_spread = 4_ms;
inline constexpr Seconds usable_delay_spread_in_noise = 2_ms;
inline constexpr Decibels quiet = 25_dB; ///< the signal to noise that parts those two
inline constexpr Decibels signal_to_noise = 10_dB;
inline constexpr Hertz frequency_error = 8_Hz;
inline constexpr Decibels distortion = -34_dB; ///< 2%
/// 1%: clipping that makes this much takes 0.1 dB off a tone.
inline constexpr Decibels third_harmonic = -40_dB;
inline constexpr Decibels hum = 10_dB;
inline constexpr Decibels remarkable_hum = -20_dB;
} // namespace limits

/// The group delay at each tone, if all eight were measured.
std::optional<std::array<Seconds, tone_count>> tone_delays(const LineMeasurement& measurement);
/// From the weakest tone to the strongest; there must be some.
Decibels level_spread(const LineMeasurement& measurement);
std::optional<Seconds> delay_spread(const LineMeasurement& measurement);

/// Fills in `whole`, `verdict` and `findings`.
void judge(const Survey& survey, LineMeasurement& measurement);

} // namespace natlock::equaliser
