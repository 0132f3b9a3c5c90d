#pragma once

// Telling a recording's type from its first bytes.

#include <cstdint>
#include <string_view>

namespace natlock::app {

/// How a type lays out its bytes, where we need to know that in order to find its end.
enum class Container : std::uint8_t { wav, mpeg, ogg, flac, aiff, w64, au, caf, mp4, matroska, other };

struct FileType {
    std::string_view name; ///< "a WAV file"
    Container container;
    std::string_view demuxer; ///< ffmpeg's name for it; empty if ffmpeg is not to be tried
    bool foreign = false;     ///< libsndfile does not read it
    bool distinct = true;     ///< samples are most unlikely to look like its start
    std::size_t opening = 0;  ///< so many first bytes occur again only where another such file starts; 0 if not known
};

/// Enough to tell any type.
inline constexpr std::size_t file_type_bytes = 1U << 14U;

/// Null if the bytes start no type that we know. A tag in front must be skipped first.
const FileType* file_type(std::string_view head);

/// The length of the ID3 or APE tag that starts the bytes, or 0 if none does. It looks at no more than tag_head_bytes.
std::size_t tag_length(std::string_view bytes);
inline constexpr std::size_t tag_head_bytes = 32;

} // namespace natlock::app
