#include "io/audio/part_extent.hpp"

#include "io/audio/bytes.hpp"
#include "io/audio/samples.hpp"
#include "io/audio/wav_header.hpp"

#include <bit>
#include <map>

namespace natlock::app {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::size_t search_step = 1U << 16U;
/// No file is so large, and sums of such sizes cannot overflow.
constexpr std::uint64_t largest_size = 1ULL << 56U;

std::optional<std::int64_t> place_after(std::int64_t begin, std::uint64_t size) {
    return size > 0 && size < largest_size ? std::optional{begin + static_cast<std::int64_t>(size)} : std::nullopt;
}

/// Follows the chunks of CAF or the boxes of MP4 to the first that is not one, or that opens another file.
std::optional<std::int64_t> end_of_chunks(FileWindow& file, std::int64_t begin, Container container) {
    const bool caf = container == Container::caf;
    std::optional<std::int64_t> at = begin + (caf ? 8 : 0);
    while (at && *at < file.size()) {
        const std::string_view head = file.at(*at, 16);
        const std::string_view name = head.substr(std::min<std::size_t>(caf ? 0 : 4, head.size()), 4);
        const FileType* type = *at > begin ? file_type(head) : nullptr;
        if (!is_chunk_name(name) || tag_length(head) > 0 || (type != nullptr && type->container != Container::other)) {
            break;
        }
        const std::uint64_t size = caf ? number_at(head, 4, 8, true) : number_at(head, 0, 4, true);
        at = place_after(*at, caf ? std::min(size, largest_size) + 12 : size == 1 ? number_at(head, 8, 8, true) : size);
    }
    return at;
}

/// A Matroska file is two elements, each a 4-byte name and a size whose leading zeros give its width (RFC 8794).
std::optional<std::int64_t> end_of_matroska(FileWindow& file, std::int64_t begin) {
    std::optional<std::int64_t> at = begin;
    for (int element = 0; at && element < 2; ++element) {
        const std::string_view head = file.at(*at, 12);
        const auto width =
            static_cast<std::size_t>(std::countl_zero(static_cast<std::uint8_t>(number_at(head, 4, 1)))) + 1;
        const std::uint64_t unknown = (1ULL << 7 * width) - 1;
        const std::uint64_t size = number_at(head, 4, width, true) & unknown;
        at = width > 8 || size == unknown ? std::nullopt : place_after(*at, 4 + width + size);
    }
    return at;
}

bool opens_ogg_audio(std::string_view packet) {
    return packet.starts_with("\x01vorbis") || packet.starts_with("OpusHead") || packet.starts_with("\177FLAC") ||
           packet.starts_with("Speex");
}

} // namespace

std::optional<std::int64_t> declared_end(FileWindow& file, std::int64_t begin, Container container) {
    const std::string_view head = file.at(begin, 24);
    switch (container) {
    case Container::aiff: {
        const std::uint64_t size = number_at(head, 4, 4, true);
        return size == 0 || is_stream_mark(size) ? std::nullopt : place_after(begin, 8 + size);
    }
    case Container::w64:
        return place_after(begin, number_at(head, 16, 8));
    case Container::au: {
        const bool big_endian = head.starts_with('.');
        const std::uint64_t size = number_at(head, 8, 4, big_endian);
        return is_stream_mark(size) ? std::nullopt : place_after(begin, number_at(head, 4, 4, big_endian) + size);
    }
    case Container::caf:
    case Container::mp4:
        return end_of_chunks(file, begin, container);
    case Container::matroska:
        return end_of_matroska(file, begin);
    default:
        return std::nullopt;
    }
}

std::int64_t find_bytes(FileWindow& file, std::int64_t from, std::string_view wanted) {
    constexpr std::size_t marker_bytes = 4;
    while (from < file.size()) {
        const std::size_t found =
            find_marker(file.at(from, search_step + marker_bytes), wanted.substr(0, marker_bytes));
        from += static_cast<std::int64_t>(std::min(found, search_step));
        if (found != nowhere && file.at(from, wanted.size()) == wanted) {
            return from;
        }
        ++from;
    }
    return file.size();
}

OggLink measure_ogg_link(FileWindow& file, std::int64_t begin) {
    constexpr std::size_t page_head = 27;
    constexpr std::uint64_t first_page = 2;
    constexpr std::uint64_t last_page = 4;
    OggLink link{begin};
    std::map<std::uint64_t, std::uint64_t> next_page; // of each stream
    bool opening = true;
    for (std::int64_t at = begin; at < file.size();) {
        const std::string_view head = file.at(at, page_head + 255 + 8);
        const std::uint64_t flags = number_at(head, 5, 1);
        const std::uint64_t stream = number_at(head, 14, 4);
        const std::uint64_t page = number_at(head, 18, 4);
        const std::size_t segments = number_at(head, 26, 1);
        const bool first = (flags & first_page) != 0;
        if (head.size() < page_head + segments || (first && !opening)) {
            break;
        }
        opening = first;
        link.audio_streams += first && opens_ogg_audio(head.substr(page_head + segments)) ? 1 : 0;
        std::int64_t end = at + static_cast<std::int64_t>(page_head + segments);
        for (const char length : head.substr(page_head, segments)) {
            end += static_cast<unsigned char>(length);
        }
        const std::int64_t next = file.at(end, 4) == "OggS" ? end : find_bytes(file, at + 4, "OggS");
        if (next >= end && (first || next_page.contains(stream))) {
            // A recording that joins a broadcast has the stream's headers and then its later pages.
            constexpr std::uint64_t header_pages = 3;
            link.has_holes =
                link.has_holes || (!first && page != next_page[stream] && next_page[stream] > header_pages);
            next_page[stream] = page + 1;
            link.closed = (flags & last_page) != 0;
            link.end = end;
        } else if (next < end) {
            link.closed = false;
            link.end = next;
        }
        at = next;
    }
    return link;
}

std::size_t find_start(std::string_view bytes, Container wav_or_flac) {
    const bool wav = wav_or_flac == Container::wav;
    const std::size_t marker_at = wav ? 8 : 0;
    for (std::size_t at = 0; at + start_bytes <= bytes.size(); ++at) {
        const std::size_t found = find_marker(bytes.substr(at + marker_at), wav ? "WAVE" : "fLaC");
        if (found == nowhere) {
            break;
        }
        at += found;
        constexpr std::uint64_t stream_info = 34; // the type, 0, and the length of FLAC's first block
        if (wav ? is_wav(bytes.substr(at)) : (number_at(bytes, at + 4, 4, true) & 0x7FFF'FFFFU) == stream_info) {
            return at;
        }
    }
    return nowhere;
}

std::int64_t WatchedBytes::search_to(std::int64_t place) {
    // The search keeps this far ahead, so that tags before the next file are not given out as audio.
    constexpr std::int64_t lead = 1U << 12U;
    while (searched_ < std::min(place + lead, end_)) {
        const std::size_t found = find_start(file_.at(searched_, search_step + start_bytes), container_);
        if (found != nowhere) {
            const std::int64_t start = searched_ + static_cast<std::int64_t>(found);
            const std::int64_t tail = std::min(start - begin_, lead);
            const std::size_t tags = trailing_metadata(file_.at(start - tail, static_cast<std::size_t>(tail)));
            end_ = std::min(end_, start - static_cast<std::int64_t>(tags));
        }
        searched_ += search_step;
    }
    return end_;
}

std::size_t WatchedBytes::read(std::int64_t offset, std::span<char> bytes) {
    const std::int64_t count =
        std::min<std::int64_t>(std::ssize(bytes), search_to(offset + std::ssize(bytes)) - offset);
    return count > 0 ? input_.read_at(offset, bytes.first(static_cast<std::size_t>(count))) : 0;
}

} // namespace natlock::app
