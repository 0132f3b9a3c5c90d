#include "io/audio/file_type.hpp"

#include "io/audio/bytes.hpp"
#include "io/audio/mpeg_frames.hpp"

#include <algorithm>
#include <array>

namespace natlock::app {
namespace {

using namespace std::string_view_literals;

struct Signature {
    std::string_view pattern; ///< ? is any byte
    FileType type;
};

constexpr FileType wav_type{"a WAV file", Container::wav, "wav"};
constexpr FileType mpeg_type{"an MP3 or MP2 file", Container::mpeg, ""};
constexpr FileType au_type{"an AU file", Container::au, "au", false, true, 12};
constexpr FileType quicktime_type{"a QuickTime file", Container::other, "mov", true};
constexpr FileType aac_type{"an AAC file", Container::other, "aac", true, false};
constexpr FileType transport_type{"an MPEG transport stream", Container::other, "mpegts", true, false};
constexpr FileType iff_type{"an IFF file", Container::aiff, ""};
constexpr FileType faint_type{"an audio file", Container::other, "", false, false};

constexpr FileType foreign(std::string_view name, std::string_view demuxer, std::size_t opening = 0) {
    return {name, Container::other, demuxer, true, true, opening};
}

constexpr FileType rare(std::size_t opening) {
    return {"an audio file", Container::other, "", false, true, opening};
}

// No playlist or other type that names further files may be added here.
constexpr auto signatures = std::to_array<Signature>({
    {"RIFF????WAVE", wav_type},
    {"RIFX????WAVE", wav_type},
    {"RF64????WAVE", wav_type},
    {"BW64????WAVE", wav_type},
    {"fLaC", {"a FLAC file", Container::flac, "flac"}},
    {"OggS\0"sv, {"an Ogg file", Container::ogg, "ogg"}},
    {"FORM????AIF", {"an AIFF file", Container::aiff, "aiff", false, true, 12}},
    {"riff\x2E\x91", {"a W64 file", Container::w64, "w64", false, true, 16}},
    {"caff", {"a CAF file", Container::caf, "caf", false, true, 12}},
    {".snd", au_type},
    {"dns.", au_type},
    {"????ftyp", {"an M4A or MP4 file", Container::mp4, "mov", true}},
    {"????moov", quicktime_type},
    {"????mdat", quicktime_type},
    {"\0\0\0\x08wide"sv, quicktime_type},
    {"\x1A\x45\xDF\xA3", {"a Matroska or WebM file", Container::matroska, "matroska", true, true, 8}},
    {"\x30\x26\xB2\x75", foreign("a WMA file", "asf", 16)},
    {"#!AMR", foreign("an AMR file", "amr")},
    {"RIFF????AVI ", foreign("an AVI file", "avi")},
    {"wvpk", foreign("a WavPack file", "wv")},
    {"MAC ", foreign("a Monkey's Audio file", "ape", 6)},
    {"TTA1", foreign("a True Audio file", "tta", 6)},
    {"DSD ", foreign("a DSD file", "dsf", 12)},
    {"FLV\x01", foreign("a Flash video file", "flv", 9)},
    {"\x06\x0E\x2B\x34", foreign("an MXF file", "mxf", 14)},
    {"\0\0\x01\xBA"sv, {"an MPEG programme stream", Container::other, "mpeg", true, false}},
    {"\x0B\x77", {"an AC-3 file", Container::other, "ac3", true, false}},
    {"\xFF\xF1", aac_type},
    {"\xFF\xF9", aac_type},
    {"FORM????8SVX", iff_type},
    {"FORM????16SV", iff_type},
    {"NIST_1A", rare(16)},
    {"Creative Voice", rare(20)},
    {" paf", rare(12)},
    {"fap ", rare(12)},
    {"PVF1", rare(5)},
    {"MATLAB", rare(16)},
    {"2BIT", rare(12)},
    {"ALawSound", rare(16)},
    {"\x64\xA3", faint_type},
});

/// Its packets of 188 bytes each start with 0x47.
bool is_transport_stream(std::string_view head) {
    constexpr std::size_t packet = 188;
    constexpr std::size_t packets = 8;
    for (std::size_t at = 0; at < packets * packet; at += packet) {
        if (at >= head.size() || head[at] != 0x47) {
            return false;
        }
    }
    return head.substr(0, packet).find('\xFF') != std::string_view::npos; // the stuffing of its first table
}

} // namespace

const FileType* file_type(std::string_view head) {
    for (const auto& [pattern, type] : signatures) {
        if (head.size() >= pattern.size() &&
            std::equal(pattern.begin(), pattern.end(), head.begin(),
                       [](char wanted, char found) { return wanted == '?' || wanted == found; })) {
            return &type;
        }
    }
    return starts_mpeg(head) ? &mpeg_type : is_transport_stream(head) ? &transport_type : nullptr;
}

std::size_t tag_length(std::string_view bytes) {
    if (bytes.size() >= 10 && bytes.starts_with("ID3") && bytes[3] >= 2 && bytes[3] <= 4 && bytes[4] == 0) {
        const std::uint64_t size = number_at(bytes, 6, 4, true); // seven bits a byte
        const bool has_footer = bytes[3] == 4 && (number_at(bytes, 5, 1) & 0x10U) != 0;
        return (has_footer ? 20 : 10) +
               ((size & 0x7F) | (size >> 1U & 0x3F80) | (size >> 2U & 0x1F'C000) | (size >> 3U & 0xFE0'0000));
    }
    if (bytes.starts_with("APETAGEX") && (number_at(bytes, 20, 4) & 1U << 29U) != 0) { // its header, not its footer
        return 32 + number_at(bytes, 12, 4);
    }
    constexpr std::size_t id3v1_bytes = 128;
    return bytes.starts_with("TAG") ? id3v1_bytes : 0;
}

} // namespace natlock::app
