#include "io/audio/wav_header.hpp"

#include "io/audio/bytes.hpp"
#include "io/audio/file_type.hpp"

#include <algorithm>
#include <array>

namespace natlock::app {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_head = 8; // a name and a size
constexpr std::uint64_t unknown_size = 0xFFFF'FFFF;

constexpr std::uint64_t pcm_tag = 1;
constexpr std::uint64_t mp2_tag = 0x50;
constexpr std::uint64_t mp3_tag = 0x55;
constexpr std::uint64_t extensible_tag = 0xFFFE;
constexpr std::array<std::pair<std::uint64_t, Encoding>, 8> tags{{{pcm_tag, Encoding::u8},
                                                                  {pcm_tag, Encoding::s16},
                                                                  {pcm_tag, Encoding::s24},
                                                                  {pcm_tag, Encoding::s32},
                                                                  {3, Encoding::f32},
                                                                  {3, Encoding::f64},
                                                                  {6, Encoding::a_law},
                                                                  {7, Encoding::mu_law}}};

std::string chunk(const char* name, const std::string& body) {
    return name + field(body.size(), 4) + body;
}

std::uint64_t coding_tag(std::string_view body, bool big_endian) {
    const std::uint64_t tag = number_at(body, 0, 2, big_endian);
    return tag == extensible_tag ? number_at(body, 24, 4, big_endian) : tag;
}

AudioFormat read_format(std::string_view body, bool big_endian) {
    const auto at = [&](std::size_t offset, std::size_t width) { return number_at(body, offset, width, big_endian); };
    const std::uint64_t tag = coding_tag(body, big_endian);
    AudioFormat format{Hertz{static_cast<double>(at(4, 4))}, static_cast<int>(at(2, 2)), Encoding::coded};
    // Some recorders put 24 bits in four bytes; libsndfile works out which three.
    const std::uint64_t width = (at(14, 2) + 7) / 8;
    const bool padded = width == 3 && at(12, 2) == 4 * at(2, 2);
    for (const auto& [known_tag, encoding] : tags) {
        if (tag == known_tag && width == bytes_per_sample(encoding) && !padded) {
            format.encoding = encoding;
        }
    }
    return format;
}

/// The length of the chunk or tag that starts the bytes, or 0 if none does.
std::uint64_t item_length(std::string_view bytes) {
    if (bytes.size() < chunk_head) {
        return 0;
    }
    if (const std::size_t tag =
            bytes.front() == 'I' || bytes.front() == 'T' || bytes.front() == 'A' ? tag_length(bytes) : 0) {
        return tag;
    }
    return is_chunk_name(bytes.substr(0, 4)) ? chunk_head + number_at(bytes, 4, 4) : 0;
}

bool starts_file(std::string_view bytes) {
    const FileType* type = file_type(bytes);
    return type != nullptr && type->distinct;
}

bool has_known_name(std::string_view bytes) {
    constexpr std::array names{"LIST"sv, "id3 "sv, "ID3"sv,  "cue "sv, "bext"sv, "iXML"sv, "axml"sv,
                               "_PMX"sv, "smpl"sv, "inst"sv, "acid"sv, "cart"sv, "JUNK"sv, "PAD "sv,
                               "FLLR"sv, "PEAK"sv, "levl"sv, "DISP"sv, "fact"sv, "TAG"sv,  "APETAGEX"sv};
    return std::any_of(names.begin(), names.end(), [&](std::string_view name) { return bytes.starts_with(name); });
}

/// Whether whole items lead to another file, or fill bytes that run to the end. Audio does so by a chance of about one
/// in 2³².
bool items_fill(std::string_view bytes, bool to_end = true) {
    constexpr int most_items = 256;
    for (int items = 0; items < most_items && !bytes.empty(); ++items) {
        if (starts_file(bytes)) {
            return true;
        }
        const std::uint64_t length = item_length(bytes);
        if (length == 0 || length > bytes.size()) {
            return false;
        }
        bytes.remove_prefix(length);
        bytes.remove_prefix(bytes.starts_with('\0') && !starts_file(bytes) ? 1 : 0);
    }
    return to_end && bytes.empty();
}

} // namespace

/// ffmpeg writes all ones, arecord 2 GiB, and sox a little under 2 GiB.
bool is_stream_mark(std::uint64_t size) {
    return size >= unknown_size - 0xFF || (size >= 0x7F00'0000 && size <= 0x7F00'00FF) ||
           (size >= 0x7FFF'0000 && size <= 0x8000'0000);
}

bool is_wav(std::string_view head) {
    return head.size() >= 12 && head.substr(8, 4) == "WAVE" &&
           (head.starts_with("RIFF") || head.starts_with("RIFX") || head.starts_with("RF64") ||
            head.starts_with("BW64"));
}

std::optional<WavHeader> read_wav_header(std::string_view head) {
    if (!is_wav(head)) {
        return std::nullopt;
    }
    const bool big_endian = head.starts_with("RIFX");
    std::optional<AudioFormat> format;
    std::optional<std::int64_t> long_size;
    std::string_view bext;
    std::uint64_t tag = 0;
    for (std::size_t at = 12; at + chunk_head <= head.size();) {
        const std::string_view name = head.substr(at, 4);
        const std::uint64_t size = number_at(head, at + 4, 4, big_endian);
        at += chunk_head;
        if (name == "data" && format) {
            return WavHeader{*format,
                             big_endian,
                             at,
                             size == unknown_size   ? long_size
                             : is_stream_mark(size) ? std::nullopt
                                                    : std::optional{static_cast<std::int64_t>(size)},
                             read_broadcast_start(bext, format->rate),
                             tag == mp2_tag || tag == mp3_tag};
        }
        if (name == "fmt " && size >= 16) {
            format = read_format(head.substr(at, size), big_endian);
            tag = coding_tag(head.substr(at, size), big_endian);
        } else if (name == "bext") {
            bext = head.substr(at, size);
        } else if (const std::uint64_t bytes = number_at(head, at + 8, 8); name == "ds64" && bytes < 1ULL << 62U) {
            long_size = static_cast<std::int64_t>(bytes);
        }
        at += size;
        // A chunk of odd length should be padded, but not every writer does it.
        at += size % 2 == 1 && !(at < head.size() && (head.substr(at, 4) == "data" || head.substr(at, 4) == "fmt "))
                  ? 1U
                  : 0U;
    }
    return std::nullopt;
}

bool is_metadata(std::string_view bytes, bool to_end) {
    if (to_end && bytes.size() < chunk_head) {
        return true;
    }
    for (const std::string_view rest : {bytes, bytes.substr(bytes.empty() ? 0 : 1)}) { // with and without a pad byte
        const std::uint64_t length = item_length(rest);
        const bool named = length > 0 && length < 1U << 28U && has_known_name(rest) && !rest.starts_with("TAG");
        if (named || items_fill(rest, to_end)) {
            return true;
        }
    }
    return false;
}

std::size_t metadata_length(std::string_view bytes) {
    constexpr std::uint64_t longest_unknown = 1U << 24U; // samples that pass for a name then give a larger size
    const std::uint64_t length = item_length(bytes);
    return !bytes.starts_with("data") && (length < longest_unknown || has_known_name(bytes)) ? length : 0;
}

std::size_t trailing_metadata(std::string_view tail) {
    for (; tail.size() >= chunk_head; tail.remove_prefix(1)) {
        if (const std::uint64_t length = item_length(tail);
            length > 0 && length <= tail.size() && (length > chunk_head || has_known_name(tail)) && items_fill(tail)) {
            return tail.size();
        }
    }
    return 0;
}

std::string make_wav_header(const AudioFormat& format, std::optional<std::int64_t> data_bytes, bool roomy,
                            const std::string& bext) {
    const std::uint64_t tag =
        std::find_if(tags.begin(), tags.end(), [&](auto row) { return row.second == format.encoding; })->first;
    const auto frame = static_cast<std::int64_t>(bytes_per_frame(format));
    const std::int64_t rate = std::llround(format.rate.value());
    const std::int64_t bytes = data_bytes.value_or(0);
    const bool rf64 = roomy && bytes > largest_riff_data;
    const auto size_field = [&](std::int64_t size) {
        return data_bytes && !rf64 ? field(size, 4) : field(unknown_size, 4);
    };

    std::string chunks = chunk(
        "fmt ", field(tag, 2) + field(format.channels, 2) + field(rate, 4) + field(rate * frame, 4) + field(frame, 2) +
                    field(8 * bytes_per_sample(format.encoding), 2) + (tag == pcm_tag ? "" : field(0, 2)));
    chunks += tag == pcm_tag ? "" : chunk("fact", size_field(bytes / frame));
    chunks += bext.empty() ? "" : chunk("bext", bext);
    chunks += "data" + size_field(bytes);

    constexpr std::size_t ds64_bytes = 28;
    const std::int64_t riff =
        static_cast<std::int64_t>(4 + (roomy ? chunk_head + ds64_bytes : 0) + chunks.size()) + bytes + bytes % 2;
    const std::string room =
        rf64    ? chunk("ds64", field(riff, 8) + field(bytes, 8) + field(bytes / frame, 8) + field(0, 4))
        : roomy ? chunk("JUNK", std::string(ds64_bytes, '\0'))
                : "";
    return (rf64 ? "RF64" : "RIFF") + size_field(riff) + "WAVE" + room + chunks;
}

} // namespace natlock::app
