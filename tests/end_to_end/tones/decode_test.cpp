#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"

#include <fmt/format.h>

#include <fstream>

namespace natlock::test {
namespace {

const std::string three_commands = "normal\nadvance\nfast-retard\n";

/// A folder with tones.wav, which sox makes: a second each of three tones, with a 44-byte header.
struct Recording : Shell {
    Recording() {
        ok("sox -D -r 48000 -n -b 16 tones.wav synth 1 sine 1172.915 gain -18 : synth 1 sine 1407.498 gain -18"
           " : synth 1 sine 892.435 gain -18");
    }

    /// The commands in CSV rows, less any silence at the ends that a codec has added.
    std::string commands(const std::string& csv) const {
        write("rows.csv", csv);
        return ok("tail -n +2 rows.csv | cut -d, -f4 | sed '1{/no-tone/d}; ${/no-tone/d}'");
    }

    static double length(const std::string& csv) {
        const std::vector<std::string> last = split(split(csv).back(), ',');
        return std::stod(last.at(1)) + std::stod(last.at(2));
    }
};

std::string little_endian(std::uint32_t number) {
    return {static_cast<char>(number), static_cast<char>(number >> 8U), static_cast<char>(number >> 16U),
            static_cast<char>(number >> 24U)};
}

} // namespace

TEST_CASE_METHOD(Recording, "decode prints each of its formats") {
    const std::vector<std::string> csv = split(ok("natlock decode tones.wav --format csv"));
    REQUIRE(csv.size() == 4);
    CHECK(csv[0] == "channel,start_s,duration_s,command,frequency_hz,level_dbfs");
    const std::vector<std::string> row = split(csv[2], ',');
    CHECK_THAT(std::stod(row.at(1)), WithinAbs(1, 0.001));
    CHECK(row.at(3) + ' ' + row.at(4) + ' ' + row.at(5) == "advance 1407.50 -18.00");

    const nlohmann::json last = json_lines(ok("natlock decode tones.wav --format json")).at(2);
    CHECK(last.at("command") == "fast-retard");
    CHECK(last.at("end_sample") == 144'000);
    CHECK_THAT(last.at("start_sample").get<double>(), WithinAbs(96'000, 48));
    CHECK_THAT(last.at("decided_sample").get<double>(), WithinAbs(96'000 + 240, 96));
    CHECK_THAT(ok("natlock decode tones.wav --format labels"), ContainsSubstring("\t3.000000\tfast-retard\n"));
    CHECK_THAT(ok("natlock decode tones.wav"), ContainsSubstring("Channel 1: 3 commands in"));
    CHECK(length(ok("natlock decode tones.wav --format csv --seconds 1500ms")) == Approx(1.5));
    CHECK(commands(ok("natlock decode tones.wav --format csv --threshold -15")).empty());
}

TEST_CASE_METHOD(Recording, "Every ordinary format is read, from a file and from a pipe") {
    const std::string made = GENERATE(
        "sox tones.wav -b 8 in.wav", "sox tones.wav -b 24 -r 192000 in.wav", "sox tones.wav -e float -b 64 in.wav",
        "sox tones.wav -B in.wav", "sox tones.wav -r 8000 -e a-law in.wav", "sox tones.wav -e ima-adpcm in.wav",
        "sox tones.wav in.flac", "sox tones.wav in.aiff", "sox tones.wav in.au", "sox tones.wav in.w64",
        "sox tones.wav in.ogg", "ffmpeg -i tones.wav in.caf", "ffmpeg -i tones.wav -rf64 always in.wav",
        "ffmpeg -i tones.wav -b:a 64k -metadata title=Line in.mp3", "ffmpeg -i tones.wav -b:a 24k in.opus");
    ok(made);
    for (const std::string command : {"natlock decode in.* --format csv", "cat in.* | natlock decode - --format csv"}) {
        const Outcome outcome = run(command);
        CAPTURE(made, command);
        CHECK(outcome.err.empty());
        CHECK(commands(outcome.out) == three_commands);
    }
}

TEST_CASE_METHOD(Recording, "Streams from sox and ffmpeg, and raw PCM, are read without complaint") {
    const std::string command = GENERATE("sox tones.wav -t wav - | natlock decode -",
                                         "sox tones.wav -t wav - gain -1 trim 0 | natlock decode -",
                                         "ffmpeg -v error -i tones.wav -c:a pcm_s24le -f wav - | natlock decode -",
                                         "sox tones.wav -t s16 -r 22050 - | natlock decode - --raw s16 --rate 22050");
    const Outcome outcome = run(command + " --format csv");
    CAPTURE(command);
    CHECK_THAT(outcome.err, !ContainsSubstring("natlock"));
    CHECK(commands(outcome.out) == three_commands);
    CHECK(length(outcome.out) == Approx(3));
}

TEST_CASE_METHOD(Recording, "A tone on one channel of many is found") {
    ok("sox -D tones.wav wide.wav remix 0 0 0 0 1");
    CHECK(ok("natlock decode wide.wav --format csv | tail -n +2 | cut -d, -f1,4 | sort -s -n") ==
          "1,no-tone\n2,no-tone\n3,no-tone\n4,no-tone\n5,normal\n5,advance\n5,fast-retard\n");
    CHECK(commands(ok("natlock decode wide.wav --channel 5 --format csv")) == three_commands);
    CHECK_THAT(run("natlock decode wide.wav --channel 6").err, ContainsSubstring("no channel 6"));
}

TEST_CASE_METHOD(Recording, "A broken WAV header loses no audio, and metadata is not taken for audio") {
    const std::uint32_t declared = GENERATE(0, 96'000, 288'000);
    const std::string list = "INFOICMT" + little_endian(4000) + std::string(4000, 'x');
    const std::string trailer =
        GENERATE_COPY(std::string{}, "LIST" + little_endian(list.size()) + list, "TAG" + std::string(125, ' '));
    write("broken.wav", read("tones.wav").replace(40, 4, little_endian(declared)) + trailer);
    for (const std::string command : {"natlock decode broken.wav", "cat broken.wav | natlock decode -"}) {
        const Outcome outcome = run(command + " --format csv");
        CAPTURE(declared, trailer.size(), command, outcome.err);
        CHECK(outcome.status == 0);
        CHECK(commands(outcome.out) == three_commands);
        CHECK(length(outcome.out) == Approx(3));
        CHECK((outcome.err.find("broken header") != std::string::npos) == (declared != 288'000));
    }
}

TEST_CASE_METHOD(Recording, "A WAV whose size has wrapped at 4 GiB is read to its end") {
    // A sparse file of 64 channels: 4 GiB of silence, and then the tones.
    ok("sox tones.wav -t wavpcm -c 64 wide.wav");
    const std::string wide = read("wide.wav");
    {
        std::ofstream file{path("long.wav"), std::ios::binary};
        file << wide.substr(0, 44);
        file.seekp((1LL << 32) + 44);
        file << wide.substr(44);
    }
    const Outcome outcome = run("natlock decode long.wav --channel 64 --format csv");
    CHECK(commands(outcome.out) == three_commands);
    CHECK(length(outcome.out) == Approx(3 + (1LL << 32) / 128.0 / 48000));
    CHECK_THAT(outcome.err, ContainsSubstring("broken header"));
}

TEST_CASE_METHOD(Recording, "A cut file gives what it holds, and a warning") {
    const std::string type = GENERATE("wav", "aiff", "flac", "w64", "mp3");
    ok(fmt::format("ffmpeg -i tones.wav whole.{0} && head -c $(($(wc -c < whole.{0}) * 3 / 5 | 1)) whole.{0} > cut.{0}",
                   type));
    const Outcome outcome = run("natlock decode cut.* --format csv");
    CAPTURE(type);
    CHECK(outcome.status == 0);
    CHECK(commands(outcome.out) == "normal\nadvance\n");
    CHECK_THAT(outcome.err, ContainsSubstring("cut short"));
    CHECK(split(outcome.err).size() == 1);
}

TEST_CASE_METHOD(Recording, "NaN in a file is reported, and does no harm") {
    ok("sox tones.wav -e float -b 32 float.wav");
    std::string bytes = read("float.wav");
    write("float.wav", bytes.replace(bytes.size() - 500'000, 8, little_endian(0x7FC00000) + little_endian(0x7F800000)));
    const Outcome outcome = run("natlock decode float.wav --format csv");
    CHECK(commands(outcome.out) == three_commands);
    CHECK_THAT(outcome.err, ContainsSubstring("NaN or infinite (2 in all)"));
}

TEST_CASE_METHOD(Recording, "What cannot be read is refused with its cause") {
    const auto [command, message] = GENERATE(table<std::string, std::string>({
        {"sox tones.wav -r 6000 in.wav; natlock decode in.wav", "6000 Hz"},
        {"sox tones.wav in.s16; natlock decode in.s16", "--raw"},
        {"head -c 30 tones.wav > in.wav; natlock decode in.wav", "in.wav"},
        {"touch in.wav; natlock decode in.wav", "empty"},
        {"natlock decode missing.wav", "No such file"},
        {"natlock decode .", "folder"},
        {"natlock decode - < /dev/zero", "standard input"},
        {"natlock decode tones.wav > /dev/full", "No space left"},
        {"natlock decode $'\\e[31m.wav'", "[31m.wav"},
    }));
    const Outcome outcome = run("ulimit -v 1000000 2> /dev/null; " + command);
    CAPTURE(command);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring(message));
    CHECK_THAT(outcome.err, !ContainsSubstring("\x1b"));
}

} // namespace natlock::test
