#pragma once

#include <natlock/dsp/units.hpp>

#include <array>
#include <cstdint>

namespace natlock::app {

/// How one sample is stored. `coded` is anything else: MP3, Opus, ADPCM and the like.
enum class Encoding : std::uint8_t { u8, s16, s24, s32, f32, f64, a_law, mu_law, coded };

struct AudioFormat {
    Hertz rate = 48_kHz;
    int channels = 1;
    Encoding encoding = Encoding::s16;
};

/// 0 for coded audio.
constexpr std::size_t bytes_per_sample(Encoding encoding) {
    constexpr std::array<std::size_t, 9> widths{1, 2, 3, 4, 4, 8, 1, 1, 0};
    return widths[static_cast<std::size_t>(encoding)];
}

constexpr std::size_t bytes_per_frame(const AudioFormat& format) {
    return bytes_per_sample(format.encoding) * static_cast<std::size_t>(format.channels);
}

/// The limit on any length of time that a user asks for.
inline constexpr Seconds longest_run = 366 * 24 * 3600_s;

/// The most that libsndfile handles.
inline constexpr int most_channels = 1024;

} // namespace natlock::app
