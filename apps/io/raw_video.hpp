#pragma once

// Composite video with no header: one real sample after another, little-endian. Full scale is ±1 V.

#include "io/system/input_file.hpp"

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

/// Fills `volts`, for which there must be enough bytes. A sample that is not finite becomes 0 V.
void unpack_video(std::string_view bytes, VideoEncoding encoding, std::span<float> volts);
std::string pack_video(std::span<const float> volts, VideoEncoding encoding);

/// Reads a file or a pipe ("-") in constant memory. Every error is a Failure that names it.
class RawVideoReader {
public:
    /// With no encoding it is guessed, and is `likely` if the input starts with silence.
    RawVideoReader(const std::string& path, std::optional<VideoEncoding> encoding, VideoEncoding likely);

    [[nodiscard]] const std::string& name() const { return file_.name(); }
    [[nodiscard]] VideoEncoding encoding() const { return encoding_; }
    /// Nothing for a pipe.
    [[nodiscard]] std::optional<std::int64_t> samples() const;

    /// Fills the span unless the input ends first, and gives the number of samples.
    std::size_t read(std::span<float> volts);

private:
    void refill();

    InputFile file_;
    std::vector<char> buffer_;
    std::string_view unread_;
    VideoEncoding encoding_;
};

} // namespace natlock::app
