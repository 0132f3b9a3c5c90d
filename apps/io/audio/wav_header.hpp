#pragma once

// The parts of the WAV format that libsndfile leaves to us: finding the audio when the header's sizes are wrong,
// and writing to a pipe.

#include "io/audio/audio_format.hpp"
#include "io/audio/broadcast_start.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

struct WavHeader {
    AudioFormat format;
    bool big_endian = false;
    std::size_t data_offset = 0;
    /// What the header says; nothing if it holds the mark that programs write when they cannot know.
    std::optional<std::int64_t> data_bytes;
    std::optional<BroadcastStart> start;
    bool holds_mpeg = false; ///< MP2 or MP3 frames
};

/// How much of an input is searched for a header, or for metadata after the audio.
inline constexpr std::size_t wav_search_bytes = 4U << 20U;

/// A size in a header counts to this and then starts again.
inline constexpr std::int64_t riff_size_wrap = std::int64_t{1} << 32U;
/// Whether a 32-bit size is one that programs write when they cannot know.
bool is_stream_mark(std::uint64_t size);

/// Whether the first 12 bytes are those of a RIFF, RIFX, RF64 or BW64 wave file.
bool is_wav(std::string_view head);
/// Nothing if `head` does not reach the start of the audio, or describes none.
std::optional<WavHeader> read_wav_header(std::string_view head);

/// Whether the bytes after the declared end of the audio are metadata or another file, as opposed to more samples.
/// `to_end` says that they run to the end of the input.
bool is_metadata(std::string_view bytes, bool to_end);
/// The length of the chunk of metadata that starts the bytes, or 0 if none does.
std::size_t metadata_length(std::string_view bytes);
/// How many of the last bytes of an input are metadata.
std::size_t trailing_metadata(std::string_view tail);

/// A header for so many bytes of audio, or for a stream of unknown length. A `roomy` header can become RF64
/// without changing its size. `bext` is the body of that chunk, if there is to be one.
std::string make_wav_header(const AudioFormat& format, std::optional<std::int64_t> data_bytes, bool roomy,
                            const std::string& bext = {});
/// The most audio that a header which is not roomy can declare.
inline constexpr std::int64_t largest_riff_data = 0xFFFF'0000;

} // namespace natlock::app
