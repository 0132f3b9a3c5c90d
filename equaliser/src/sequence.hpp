#pragma once

// The line-up sequence, as sender and meter both know it. Any change here makes old recordings unreadable.

#include <natlock/coder/command.hpp>

namespace natlock::equaliser {

inline constexpr Seconds comb_length = 4.8_s;
inline constexpr Seconds tone_length = 1.6_s;
constexpr Seconds tone_start(std::size_t tone) {
    return comb_length + tone_length * static_cast<double>(tone);
}
inline constexpr Seconds second_comb_start = tone_start(tone_count);
inline constexpr Seconds sounding_length = second_comb_start + comb_length;
inline constexpr Seconds sequence_length = sounding_length + 0.6_s;

/// The teeth of the comb are odd multiples of 25 Hz, clear of mains harmonics and of their own even-order products.
inline constexpr std::size_t comb_teeth = 66;
inline constexpr Hertz tooth_spacing = 50_Hz;
constexpr Hertz tooth_frequency(std::size_t tooth) {
    return 225_Hz + tooth_spacing * static_cast<double>(tooth);
}
/// The teeth from 875 to 1725 Hz, which span the tones.
inline constexpr std::size_t first_band_tooth = 13;
inline constexpr std::size_t last_band_tooth = 30;

struct Tooth {
    double amplitude; ///< relative to that of the tones
    Degrees phase;    ///< of a sine, at the start of the sequence
};
std::array<Tooth, comb_teeth> comb() noexcept;

} // namespace natlock::equaliser
