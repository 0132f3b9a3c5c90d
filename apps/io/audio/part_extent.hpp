#pragma once

// Where one recording ends, in an input that may hold several, one after another.

#include "io/audio/file_type.hpp"
#include "io/audio/file_window.hpp"

namespace natlock::app {

/// The end that an AIFF, W64, AU, CAF, MP4 or Matroska file gives for itself, which may be beyond the input's.
/// Nothing for other types, and for one that was written as a stream.
std::optional<std::int64_t> declared_end(FileWindow& file, std::int64_t begin, Container container);

/// The next place of four bytes or more, or else the end of the input.
std::int64_t find_bytes(FileWindow& file, std::int64_t from, std::string_view wanted);

/// One link of an Ogg chain (RFC 3533).
struct OggLink {
    std::int64_t end = 0;
    int audio_streams = 0;
    bool closed = false;    ///< its last page says that it is the last
    bool has_holes = false; ///< pages are missing
};

OggLink measure_ogg_link(FileWindow& file, std::int64_t begin);

/// The first place in the bytes at which a WAV or a FLAC file starts, or npos.
std::size_t find_start(std::string_view bytes, Container wav_or_flac);
/// How many bytes find_start() needs to see of a start.
inline constexpr std::size_t start_bytes = 12;

/// The bytes of a WAV or FLAC file whose header cannot be relied on for its end. They stop where another file of the
/// same type starts, which is sought as they are read, so that a long file is read only once.
class WatchedBytes {
public:
    /// The search starts at `begin`.
    WatchedBytes(const InputFile& input, std::int64_t begin, std::int64_t end, Container container)
        : input_{input}, file_{input}, begin_{begin}, searched_{begin}, end_{end}, container_{container} {}

    /// The offset is from the start of the input.
    std::size_t read(std::int64_t offset, std::span<char> bytes);
    /// Searches as far as a place, and gives the end as it is then known.
    std::int64_t search_to(std::int64_t place);
    [[nodiscard]] std::int64_t end() const { return end_; }

private:
    const InputFile& input_;
    FileWindow file_;
    std::int64_t begin_;
    std::int64_t searched_;
    std::int64_t end_;
    Container container_;
};

} // namespace natlock::app
