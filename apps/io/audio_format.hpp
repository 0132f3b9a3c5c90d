#pragma once

#include <natlock/dsp/units.hpp>

#include <cstdint>

namespace natlock::app {

/// How one sample is stored. `coded` is anything else: MP3, Opus, ADPCM and the like.
enum class Encoding : std::uint8_t { u8, s16, s24, s32, f32, f64, a_law, mu_law, coded };

struct AudioFormat {
    Hertz rate = 48_kHz;
    int channels = 1;
    Encoding encoding = Encoding::s16;
};

/// The most that libsndfile handles.
inline constexpr int most_channels = 1024;

} // namespace natlock::app
