#include "tests/support/catch.hpp"
#include "tests/support/tone_signal.hpp"

#include <natlock/coder/script_player.hpp>

#include <algorithm>
#include <cmath>

namespace natlock::test {
namespace {

std::vector<float> play(const std::vector<Sent>& sent, double rate, std::size_t block = 1000) {
    std::vector<Cue> cues;
    cues.reserve(sent.size());
    for (const Sent& each : sent) {
        cues.push_back({each.command, each.end});
    }
    ScriptPlayer player{cues, Hertz{rate}, line_up_level};
    std::vector<float> samples(player.length());
    for (std::size_t at = 0; at < samples.size(); at += block) {
        player.process(std::span{samples}.subspan(at, std::min(block, samples.size() - at)));
    }
    return samples;
}

} // namespace

TEST_CASE("The tone changes on the exact sample, with continuous phase") {
    const double rate = GENERATE(8000, 44100, 48000, 192000, 12347);
    const auto sent = random_commands(200, rate, 1, 0.0171);
    const std::vector<float> ours = play(sent, rate);
    const std::vector<float> ideal = synthesise(sent, rate);
    const auto fade = static_cast<std::size_t>(0.002 * rate);
    float worst = 0;
    for (std::size_t n = fade; n < ideal.size() - fade; ++n) {
        worst = std::max(worst, std::abs(ours.at(n) - ideal[n]));
    }
    // A change one sample out would leave an error of at least 0.126 × 2π × 85 Hz / rate = 3.5e-4.
    CHECK(worst < 2e-6);
}

TEST_CASE("A tone fades in and out within its own time, without a click") {
    const auto sent = in_sequence({{Command::no_tone, 0.01}, {Command::test, 0.0203}, {Command::no_tone, 0.01}}, 48000);
    const std::vector<float> samples = play(sent, 48000);
    const auto peak = [&](std::int64_t from, std::int64_t to) {
        return std::abs(*std::max_element(samples.begin() + from, samples.begin() + to,
                                          [](float a, float b) { return std::abs(a) < std::abs(b); }));
    };
    CHECK(peak(0, sent[1].start) == 0);
    CHECK(peak(sent[1].end, sent[2].end) == 0);
    CHECK(peak(sent[1].start, sent[1].start + 8) < 0.01);
    CHECK(peak(sent[1].end - 8, sent[1].end) < 0.01);
    CHECK_THAT(peak(sent[1].start + 96, sent[1].start + 126), WithinRel(0.1259, 0.01));
    CHECK_THAT(peak(sent[1].end - 126, sent[1].end - 96), WithinRel(0.1259, 0.01));
}

TEST_CASE("The encoder's samples do not depend on the block size") {
    auto sent = random_commands(50, 44100, 2, 0.0031);
    sent[10].command = sent[12].command = Command::no_tone;
    CHECK(play(sent, 44100, GENERATE(1, 7, 64)) == play(sent, 44100, 100'000));
}

TEST_CASE("After a day the tone has the phase that its exact frequency gives") {
    Encoder encoder{8_kHz, 0_dBFS};
    encoder.select(Command::advance);
    std::vector<float> second(8000);
    for (int seconds = 0; seconds <= 86'400; ++seconds) {
        encoder.process(second);
    }
    const long double cycles = 4'433'618.75L / 3150 * 86'400;
    CHECK_THAT(second[0], WithinAbs(std::sin(2 * M_PI * static_cast<double>(cycles - std::floor(cycles))), 1e-5));
}

TEST_CASE("The encoder refuses a rate or a level that it cannot make") {
    CHECK_THROWS_AS(Encoder{7999_Hz}, std::invalid_argument);
    CHECK_THROWS_AS(Encoder{193_kHz}, std::invalid_argument);
    CHECK_THROWS_AS((Encoder{48_kHz, 1_dBFS}), std::invalid_argument);
}

} // namespace natlock::test
