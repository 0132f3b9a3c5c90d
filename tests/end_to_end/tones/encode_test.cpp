#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/tone_signal.hpp"

#include <natlock/internal/fft.hpp>

#include <fmt/format.h>

#include <cmath>

namespace natlock::test {

TEST_CASE("A steady tone in a 16-bit file has its level, and spurious output is 80 dB down", "[figures]") {
    const Command tone = GENERATE(from_range(all_tones));
    const int rate = GENERATE(8000, 44100, 192000);
    const Shell shell;
    shell.ok(fmt::format("natlock encode --tone {} --seconds 1.2 --rate {} -o tone.wav", name_of(tone), rate));
    CHECK(shell.ok("soxi -r tone.wav; soxi -b tone.wav; soxi -c tone.wav; soxi -s tone.wav") ==
          fmt::format("{}\n16\n1\n{}\n", rate, rate * 6 / 5));

    // Take away the ideal sine, and search what is left for its strongest line.
    const std::vector<float> samples = shell.read_audio("tone.wav");
    const std::vector<float> ideal = synthesise(in_sequence({{tone, 1.2}}, rate), rate);
    RealFft fft{8192};
    std::vector<float> rest(fft.size());
    for (std::size_t n = 0, at = rate / 10; n < rest.size(); ++n, ++at) {
        rest[n] = samples.at(at) - ideal[at];
    }
    std::vector<std::complex<float>> spectrum(fft.bins());
    fft.forward(rest, spectrum);
    double strongest = 0;
    for (const std::complex<float> line : spectrum) {
        strongest = std::max(strongest, std::abs(line) / 4096.0);
    }
    // A line half way between bins reads 3.9 dB low.
    const double down_db = -18 - 20 * std::log10(strongest) - 3.9;
    INFO(fmt::format("figure: {} at {} Hz: spurious output {:.1f} dB down", name_of(tone), rate, down_db));
    CHECK(down_db >= 80);
}

TEST_CASE("The voltages of the GE1L/532's tables give its frequencies, within 1 Hz by a count of cycles") {
    const auto [volts, hertz] = GENERATE(table<std::string, double>({{"A=-6,R=0,F=-6", 1542},
                                                                     {"A=-6", 1407},
                                                                     {"A=0", 1173},
                                                                     {"R=-6,C=-6", 977},
                                                                     {"R=-6,F=-6", 892},
                                                                     {"C=-3", 1071},
                                                                     {"C=-6", 1285}}));
    const Shell shell;
    shell.ok("natlock encode --volts " + volts + " --seconds 4 --rate 8000 -o tone.wav");
    const std::vector<float> samples = shell.read_audio("tone.wav");
    int cycles = 0;
    for (std::size_t n = 1; n < samples.size(); ++n) {
        cycles += samples[n - 1] < 0 && samples[n] >= 0 ? 1 : 0;
    }
    CHECK_THAT(cycles / 4.0, WithinAbs(hertz, 1));
}

TEST_CASE("encode refuses voltages that it cannot read") {
    const std::string options = GENERATE("--volts -6", "--volts ''", "--volts C=x", "--volts C=-3 --tone normal");
    const Outcome outcome = Shell{}.run("natlock encode --seconds 1 -o a.wav " + options);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring("--volts"));
}

TEST_CASE("encode writes the format that the name asks for, or to a pipe") {
    const Shell shell;
    for (const std::string type : {"wav", "flac", "aiff", "w64", "ogg", "mp3", "opus"}) {
        shell.ok("natlock encode --tone advance --seconds 1 -o 'a b é." + type + "'");
        CAPTURE(type);
        CHECK_THAT(shell.ok("ffmpeg -i 'a b é." + type + "' -f wav - | natlock decode - --format csv"),
                   ContainsSubstring(",advance,1407."));
    }
    CHECK(shell.ok("echo 'test 2 pictures' | natlock encode - -o - | sox -t wav - -t s16 - | wc -c") == "7680\n");
}

TEST_CASE("The decoder's CSV is a script that makes the same file") {
    const Shell shell;
    shell.write("script.txt", "no-tone 10ms\nnormal 100ms\nadvance 1771 samples\nfast-retard 3 pictures\n");
    shell.ok("natlock encode script.txt --rate 44100 -o first.wav && natlock decode first.wav --format csv > rows.csv");
    shell.ok("natlock encode rows.csv --rate 44100 -o second.wav");
    CHECK(shell.read_audio("second.wav").size() == 441 + 4410 + 1771 + 5292);
    CHECK(shell.ok("natlock decode second.wav --format csv | cut -d, -f4") ==
          "command\nno-tone\nnormal\nadvance\nfast-retard\n");
}

TEST_CASE("A job that fails loses nothing and says why") {
    const Shell shell;
    shell.write("script.txt", "normal 10s\n");
    shell.write("bad.txt", "normal 1s\nsideways 1s\n");
    shell.write("old.wav", "precious");
    const auto [command, status, message] = GENERATE(table<std::string, int, std::string>({
        {"natlock encode bad.txt -o old.wav", 1, "bad.txt: line 2"},
        {"natlock encode missing.txt -o old.wav", 1, "No such file"},
        {"natlock encode . -o old.wav", 1, "folder"},
        {"natlock encode /dev/zero -o old.wav", 1, "/dev/zero"},
        {"natlock encode script.txt -o ./script.txt", 2, "also an input"},
        {"natlock encode - -o script.txt < script.txt", 2, "also an input"},
        {"natlock encode script.txt -o nowhere/new.wav", 1, "nowhere/new.wav"},
        {"natlock encode script.txt -o /dev/full", 1, "No space left"},
        {"ulimit -f 64; natlock encode script.txt -o old.wav", 1, "File too large"},
        {"natlock encode script.txt -o - | true", 1, "Broken pipe"},
        {"natlock encode script.txt -o old.wav --rate 4000", 2, "--rate"},
        {"natlock encode script.txt -o old.wav --level 3", 2, "--level"},
        {"natlock encode --tone sideways --seconds 1 -o old.wav", 2, "sideways"},
        {"natlock encode --tone normal --seconds nan -o old.wav", 2, "--seconds"},
        {"natlock encode --tone normal -o old.wav", 2, "--seconds"},
    }));
    const Outcome outcome = shell.run(command);
    CAPTURE(command);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, ContainsSubstring(message));
    CHECK(shell.read("old.wav") == "precious");
    CHECK(shell.read("script.txt") == "normal 10s\n");
    CHECK(shell.ok("ls -A") == "bad.txt\nold.wav\nscript.txt\n");
}

} // namespace natlock::test
