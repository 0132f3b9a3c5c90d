// No audio is left unread in silence, in any format, from a file or from a pipe.

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <fmt/format.h>

#include <random>

namespace natlock::test {
namespace {

const std::string id3v2 = std::string{"ID3\3\0\0\0\0\1\0", 10} + std::string(128, '\0');
const std::string id3v1 = "TAG" + std::string(125, ' ');

struct Reading {
    int status = 0;
    std::string commands; ///< the initial of each tone
    double seconds = 0;
    std::string warnings;
};

/// A folder with a.wav and b.wav, in each of which sox has put a second each of two tones.
struct Takes : Shell {
    Takes() {
        ok("sox -D -r 16000 -n -b 16 a.wav synth 1 sine 1172.915 gain -18 : synth 1 sine 1407.498 gain -18 && "
           "sox -D -r 16000 -n -b 16 b.wav synth 1 sine 977.429 gain -18 : synth 1 sine 892.435 gain -18");
    }

    /// The bytes of a take as ffmpeg codes it, to a file or to a pipe.
    std::string coded(const std::string& take, const std::string& options, bool streamed = false) const {
        ok(fmt::format("ffmpeg -v error -y -i {} {} {} coded", take, options, streamed ? "- >" : ""));
        return read("coded");
    }

    Reading decode(const std::string& call) const {
        const Outcome outcome = run(call + " --format csv");
        Reading reading{outcome.status, "", 0, outcome.err};
        for (const std::string& line : split(outcome.out)) {
            if (const std::vector<std::string> row = split(line, ','); row.at(0) == "1") {
                const bool fresh = row.at(3) != "no-tone" && !reading.commands.ends_with(row.at(3).front());
                reading.commands += fresh ? row.at(3).substr(0, 1) : "";
                reading.seconds += std::stod(row.at(2));
            }
        }
        return reading;
    }

    std::vector<Reading> from_file_and_pipe(const std::string& bytes) const {
        write("in", bytes);
        return {decode("natlock decode in"), decode("natlock decode - < <(cat in)")};
    }

    /// A codec may add a frame or two to each take.
    void check_whole(const std::string& bytes, const std::string& commands, const std::string& warning = "") const {
        for (const Reading& reading : from_file_and_pipe(bytes)) {
            const auto length = static_cast<double>(commands.size());
            CHECK(reading.status == 0);
            CHECK(reading.commands == commands);
            CHECK(reading.seconds > length - 0.001);
            CHECK(reading.seconds < length * 1.07);
            if (warning.empty()) {
                CAPTURE(reading.warnings);
                CHECK(reading.warnings.empty());
            } else {
                CHECK_THAT(reading.warnings, ContainsSubstring(warning));
            }
        }
    }
};

std::string random_bytes(std::size_t count) {
    std::mt19937 random{13};
    std::string bytes;
    while (bytes.size() < count) {
        bytes += static_cast<char>(random());
    }
    return bytes;
}

} // namespace

TEST_CASE_METHOD(Takes, "Files that are tagged and joined are read whole, and only a cut one is called so") {
    const std::string options =
        GENERATE("-f wav", "-c:a pcm_s24le -ac 2 -rf64 always -f wav", "-c:a adpcm_ima_wav -f wav", "-c:a mp3 -f wav",
                 "-c:a mp2 -f wav", "-q:a 4 -f mp3", "-ar 44100 -ac 2 -b:a 128k -f mp3", "-f mp2", "-f flac",
                 "-page_duration 100000 -f ogg", "-page_duration 100000 -f opus", "-f aiff", "-f au", "-f w64",
                 "-f caf", "-movflags faststart -f ipod", "-f webm");
    CAPTURE(options);
    const std::string first = coded("a.wav", options);
    check_whole(id3v2 + first + id3v1 + id3v2 + coded("b.wav", options), "narf");
    for (const Reading& reading : from_file_and_pipe(first.substr(0, first.size() * 9 / 10 | 1U))) {
        CHECK(reading.commands == "na");
        CHECK_THAT(reading.warnings, ContainsSubstring("cut short"));
    }
}

TEST_CASE_METHOD(Takes, "The header of a second file is never taken for samples") {
    const std::string type =
        GENERATE("wav", "aiff", "au", "caf", "w64", "sph", "voc", "8svx", "paf", "pvf", "mat5", "avr", "wve");
    CAPTURE(type);
    ok(fmt::format("sox -V1 a.wav 1.{0} && sox -V1 b.wav 2.{0}", type));
    for (const Reading& reading : from_file_and_pipe(read("1." + type) + read("2." + type))) {
        CHECK(reading.commands == "narf");
        CHECK_THAT(reading.seconds, WithinAbs(4, 2e-4));
        CAPTURE(reading.warnings);
        CHECK(reading.warnings.empty());
    }
}

TEST_CASE_METHOD(Takes, "Streams that give no length are read whole, one after another") {
    const std::string options =
        GENERATE("-q:a 4 -f mp3", "-ar 48000 -q:a 0 -f mp3", "-c:a pcm_s24le -f wav", "-c:a adpcm_ms -f wav", "-f flac",
                 "-f adts", "-f aiff", "-f webm", "-ar 22050 -f flv", "-c:a flac -f ogg");
    CAPTURE(options);
    write("in", coded("a.wav", options, true) + coded("b.wav", options, true));
    const Reading piped = decode("cat in | natlock decode -");
    CHECK(piped.commands == "narf");
    CHECK(piped.seconds > 3.999);
    CAPTURE(piped.warnings);
    CHECK(piped.warnings.empty());
    CHECK(decode("natlock decode in").seconds == piped.seconds);
}

TEST_CASE_METHOD(Takes, "What libsndfile lacks is read by ffmpeg") {
    const std::string options = GENERATE("-c:a pcm_s16le -f mov", "-c:a g722 -f wav", "-c:a aac -f mpegts",
                                         "-movflags frag_keyframe+empty_moov -f mp4", "-f wv", "-c:a pcm_s16le -f avi");
    CAPTURE(options);
    check_whole(coded("a.wav", options), "na");
}

TEST_CASE_METHOD(Takes, "Parts may differ in coding, but a change of rate or channels stops with a warning") {
    check_whole(read("a.wav") + coded("b.wav", "-f mp3") + coded("a.wav", "-f ogg") + coded("b.wav", "-f flac"),
                "narfnarf");
    for (const std::string type : {"wav", "mp3", "ogg", "flac"}) {
        CAPTURE(type);
        const std::string first = coded("a.wav", "-f " + type);
        write("in", fmt::format("{}{}", first, coded("b.wav", "-ar 32000 -f " + type)));
        CHECK_THAT(decode("natlock decode in").warnings,
                   ContainsSubstring("after 2.000 s with 1 channel at 32000 Hz, not 1 channel at 16000 Hz"));
        check_whole(fmt::format("{}{}", first, coded("b.wav", "-ac 2 -f " + type)), "na", "the rest was not read");
    }
}

TEST_CASE_METHOD(Takes, "Bytes that may be audio are read or reported, wherever they are") {
    const std::string options = GENERATE("-f wav", "-q:a 4 -f mp3", "-f flac", "-page_duration 100000 -f ogg",
                                         "-page_duration 100000 -f opus", "-f aiff", "-f au", "-f caf");
    CAPTURE(options);
    const std::string first = coded("a.wav", options);
    for (const Reading& reading : from_file_and_pipe(first + random_bytes(4000))) {
        CHECK(reading.commands == "na");
        CHECK_FALSE(reading.warnings.empty());
    }
    // A piece is lost from the middle of the first of two.
    const std::string holed =
        first.substr(0, first.size() * 88 / 100 & ~1U) + first.substr(first.size() * 93 / 100 & ~1U);
    for (const Reading& reading : from_file_and_pipe(holed + coded("b.wav", options))) {
        CHECK(reading.commands.starts_with("na"));
        CHECK((reading.commands.ends_with("rf") || reading.warnings.find("could not be read") != std::string::npos));
        CHECK_FALSE(reading.warnings.empty());
    }
}

TEST_CASE_METHOD(Takes, "A length that is too small hides no audio") {
    std::string mp3 = coded("a.wav", "-q:a 4 -f mp3");
    check_whole(mp3.replace(mp3.find("Xing") + 8, 4, std::string{"\0\0\0\x09", 4}), "na");
    std::string flac = coded("a.wav", "-f flac");
    check_whole(flac.replace(22, 4, std::string{"\0\0\x10\0", 4}), "na", "broken header");
    const std::string stream = coded("a.wav", "-f wav", true);
    write("in", id3v2 + stream.substr(0, stream.find("data") + 8) + stream); // a false start
    CHECK(decode("natlock decode in").commands == "na");
    check_whole(read("a.wav") + std::string{"LIST\4\0\0\0INFO", 12} + read("b.wav").substr(36), "na",
                "64008 bytes that may be audio");
}

TEST_CASE_METHOD(Takes, "A second track is not passed over in silence") {
    for (const std::string type : {"mov", "ogg"}) {
        check_whole(coded("a.wav", "-i b.wav -map 0 -map 1 -f " + type), "na", "2 audio tracks");
    }
}

TEST_CASE_METHOD(Takes, "Without ffmpeg, the error says how to convert the file") {
    write("in.m4a", coded("a.wav", "-f ipod"));
    const Reading reading = decode("program=$(command -v natlock); PATH=/nowhere $program decode in.m4a");
    CHECK(reading.status == 1);
    CHECK_THAT(reading.warnings, ContainsSubstring("M4A") && ContainsSubstring("ffmpeg -i in.m4a converted.wav"));
}

TEST_CASE_METHOD(Takes, "ffmpeg is given neither a file's name nor a playlist") {
    const std::string m4a = coded("a.wav", "-f ipod");
    write("other.m4a", coded("b.wav", "-f ipod"));
    for (const std::string name : {"$(touch made); touch made", "concat:other.m4a", "file:other.m4a", "-y"}) {
        write(name, m4a);
        CAPTURE(name);
        CHECK(decode("call() { natlock decode \"$@\" -- '" + name + "'; }; call").commands == "na");
    }
    CHECK_FALSE(std::filesystem::exists(path("made")));

    const std::string playlist =
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n" + path("other.m4a").string() + "\n#EXT-X-ENDLIST\n";
    for (const std::string& bytes : {playlist, id3v2 + playlist, std::string{"ffconcat version 1.0\nfile other.m4a\n"},
                                     "#EXTftyp\n" + playlist, "\xFF\xF1" + playlist}) {
        for (const Reading& reading : from_file_and_pipe(bytes)) {
            CHECK(reading.status == 1);
            CAPTURE(reading.commands);
            CHECK(reading.commands.empty());
        }
    }
}

TEST_CASE_METHOD(Takes, "An ffmpeg that fails is reported") {
    write("in.m4a", coded("a.wav", "-f ipod"));
    write("float.wav", coded("a.wav", "-c:a pcm_f32le -f wav", true));
    const auto with_ffmpeg = [this](const std::string& script) {
        write("ffmpeg", "#!/bin/sh\n" + script + "\n");
        return decode("chmod +x ffmpeg; PATH=$PWD:$PATH natlock decode in.m4a");
    };
    CHECK_THAT(with_ffmpeg("head -c 80000 float.wav; exit 1").warnings, ContainsSubstring("stopped before the end"));
    CHECK(with_ffmpeg("exit 1").status == 1);
    CHECK(with_ffmpeg("exec yes").status == 1);
}

} // namespace natlock::test
