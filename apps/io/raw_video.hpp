#pragma once

// Composite video with no header: one real sample after another, little-endian, or the same packed as FLAC. Full scale
// is ±1 V.

#include "io/audio/audio_stream.hpp"

#include <string_view>
#include <vector>

namespace natlock::app {

enum class VideoEncoding : std::uint8_t { s16, u16, s8, u8, f32, f64 };

std::size_t bytes_a_sample(VideoEncoding encoding);

/// The names that options and messages use.
std::vector<std::pair<std::string, VideoEncoding>> video_encodings();
std::string name_of(VideoEncoding encoding);

/// Tells the encoding from the first lines of video. Nothing if they are silent.
std::optional<VideoEncoding> guess_video_encoding(std::string_view bytes);
/// What a file is, such as "a WAV file", if its first bytes show that it is not raw samples.
std::optional<std::string_view> foreign_format(std::string_view bytes);
/// How the first lines of video seem to be stored, such as "u8 samples", if that is not in the encoding given.
std::optional<std::string> other_sample_format(std::string_view bytes, VideoEncoding encoding);

/// Fills `volts`, for which there must be enough bytes. A sample that is not finite becomes 0 V.
void unpack_video(std::string_view bytes, VideoEncoding encoding, std::span<float> volts);
std::string pack_video(std::span<const float> volts, VideoEncoding encoding);

/// Reads a file or a pipe ("-") in constant memory. Every error is a Failure that names it.
class RawVideoReader {
public:
    /// With no encoding it is guessed, and is `likely` if the input starts with silence. FLAC needs none.
    RawVideoReader(const std::string& path, std::optional<VideoEncoding> encoding, VideoEncoding likely);

    [[nodiscard]] const std::string& name() const { return file_.name(); }
    [[nodiscard]] VideoEncoding encoding() const { return encoding_; }
    /// As other_sample_format(). It is evidence only if the input cannot be read as video.
    [[nodiscard]] const std::optional<std::string>& other_format() const { return other_format_; }
    /// Nothing for a pipe.
    [[nodiscard]] std::optional<std::int64_t> samples() const;

    /// Fills the span unless the input ends first, and gives the number of samples.
    std::size_t read(std::span<float> volts);
    /// What was wrong with the FLAC, as far as it has been read.
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    void refill();

    InputFile file_;
    std::optional<AudioStream> packed_;
    std::vector<std::int16_t> unpacked_;
    std::optional<std::string> other_format_;
    std::vector<char> buffer_;
    std::string_view unread_;
    VideoEncoding encoding_;
};

} // namespace natlock::app
