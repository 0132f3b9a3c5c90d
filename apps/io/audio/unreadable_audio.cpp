#include "io/audio/unreadable_audio.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <sstream>

namespace natlock::app {
namespace {

using namespace std::string_view_literals;

struct Signature {
    std::size_t offset;
    std::string_view bytes;
    std::string_view format;
};

constexpr std::array<Signature, 13> foreign_formats{{{4, "ftyp", "an M4A or MP4 file"},
                                                     {0, "\x1A\x45\xDF\xA3", "a Matroska or WebM file"},
                                                     {0, "\x30\x26\xB2\x75", "a WMA file"},
                                                     {0, "\xFF\xF1", "an AAC file"},
                                                     {0, "\xFF\xF9", "an AAC file"},
                                                     {0, "#!AMR", "an AMR file"},
                                                     {0, "\x0B\x77", "an AC-3 file"},
                                                     {8, "AVI ", "an AVI file"},
                                                     {0, "wvpk", "a WavPack file"},
                                                     {0, "MAC ", "a Monkey's Audio file"},
                                                     {0, "DSD ", "a DSD file"},
                                                     {0, "FLV", "a Flash video file"},
                                                     {0, "\x06\x0E\x2B\x34", "an MXF file"}}};

std::string shell_word(const std::string& name) {
    if (name == "standard input") {
        return "-";
    }
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-/") ==
        std::string::npos) {
        return name;
    }
    std::string word = "'";
    for (const char c : name) {
        word += c == '\'' ? std::string{"'\\''"} : std::string{c};
    }
    return word + "'";
}

} // namespace

bool may_be_audio(std::string_view head) {
    constexpr std::array starts{"RIFF"sv,     "RIFX"sv, "RF64"sv, "riff"sv, "FORM"sv,   "fLaC"sv, "OggS"sv,
                                "ID3"sv,      "\xFF"sv, ".snd"sv, "dns."sv, "caff"sv,   "NIST"sv, "Creative"sv,
                                "\x64\xA3"sv, " paf"sv, "fap "sv, "PVF1"sv, "MATLAB"sv, "2BIT"sv, "ALaw"sv};
    return std::any_of(starts.begin(), starts.end(), [&](std::string_view start) { return head.starts_with(start); });
}

Failure unreadable_audio(const std::string& name, std::string_view head, const std::string& reason) {
    for (const Signature& signature : foreign_formats) {
        if (head.size() > signature.offset && head.substr(signature.offset).starts_with(signature.bytes)) {
            return Failure{fmt::format("cannot read {}: it is {}, which libsndfile does not read. {}", name,
                                       signature.format, conversion_advice(name))};
        }
    }
    if (may_be_audio(head) && !head.starts_with('\xFF')) {
        return Failure{
            fmt::format("cannot read {}: it is damaged, or coded in a way that libsndfile does not read ({}). {}", name,
                        reason, conversion_advice(name))};
    }
    if (std::all_of(head.begin(), head.end(), [](char c) { return static_cast<unsigned char>(c) >= '\t'; })) {
        return Failure{fmt::format("cannot read {}: it is text, not audio", name)};
    }
    return Failure{fmt::format(
        "cannot read {}: it is not in a known audio format. For samples with no header, give --raw and --rate. {}",
        name, conversion_advice(name))};
}

std::string conversion_advice(const std::string& name, std::string_view options) {
    return fmt::format("To convert it: ffmpeg -i {} {}converted.wav", shell_word(name), options);
}

bool log_shows_cut(const std::string& log) {
    std::istringstream lines{log};
    for (std::string line; std::getline(lines, line);) {
        // Such as "SSND : 96008 (should be 49962)". A size near 2 GiB or 4 GiB is the mark of a stream.
        long long declared = 0;
        long long present = 0;
        const bool sizes = std::sscanf(line.c_str(), "%*[^:]: %lld (should be %lld)", &declared, &present) == 2;
        if ((sizes && declared > present + 8 && present > 64 && declared < 0x7F00'0000) ||
            line.find("end-of-stream") != std::string::npos || line.find("End-Of-Stream") != std::string::npos) {
            return true;
        }
    }
    return false;
}

} // namespace natlock::app
