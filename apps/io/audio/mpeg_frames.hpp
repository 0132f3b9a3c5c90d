#pragma once

// Counting the frames of MPEG audio (ISO 11172-3 and 13818-3). libsndfile stops at the length in the first frame, or
// else at a guess from that frame's bit rate.

#include "io/audio/file_window.hpp"

#include <natlock/dsp/units.hpp>

namespace natlock::app {

/// Whether the bytes start with several frames of one format.
bool starts_mpeg(std::string_view head);

/// Frames of one format that follow one another, with nothing but tags between them.
struct MpegRun {
    std::int64_t begin = 0; ///< after the length frame, if that is wrong
    std::int64_t end = 0;
    std::int64_t frames = 0;
    SampleCount frame_samples = 0;
    bool has_length = false; ///< it starts with a Xing or Info frame that declares no fewer frames than it has
    bool cut = false;
};

MpegRun measure_mpeg_run(FileWindow& file, std::int64_t begin);

/// In bytes: layer II at 160 kbit/s and 8 kHz.
inline constexpr std::int64_t longest_mpeg_frame = 2881;

} // namespace natlock::app
