// What look-ahead adds to the specification. `test_decoder "[figures]" -s` shows the figures.

#include "tests/decoder/impair.hpp"
#include "tests/decoder/listen.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

#include <cmath>

namespace natlock::test {
namespace {

const std::vector<Sent>& thousand_commands() {
    static const std::vector<Sent> sent = random_commands(1000, 8000, 1971);
    return sent;
}

/// Live, and with 200 ms.
std::array<int, 2> errors_in(std::vector<float> samples, const Impairment& impair = nullptr) {
    if (impair) {
        impair(samples, 8000);
    }
    return {score(thousand_commands(), listen(samples, 8000).recorded(), 8000).errors,
            score(thousand_commands(), listen(samples, 8000, 0.2).recorded(), 8000).errors};
}

struct BadLine {
    std::string line;
    Impairment impair;
    int errors;
};

} // namespace

TEST_CASE("With look-ahead, far worse lines are read", "[figures]") {
    const BadLine row = GENERATE(BadLine{"-6 dB", noise(-6), 2}, BadLine{"-7.4 dB", noise(-7.4), 3},
                                 BadLine{"-8 dB", noise(-8), 15}, BadLine{"-9 dB", noise(-9), 45},
                                 BadLine{"Opus at 8 kbit/s", through_codec("-b:a 8k -application voip", "opus"), 15},
                                 BadLine{"AMR at 5.9 kbit/s", through_amr(2), 25},
                                 BadLine{"GSM 06.10", through_codec("-c:a libgsm", "gsm"), 20});
    const auto [live, ahead] = errors_in(synthesise(thousand_commands(), 8000), row.impair);
    INFO(fmt::format("figure: {}: {} errors in 1000 live, and {} looking ahead", row.line, live, ahead));
    CHECK(ahead <= row.errors);
}

TEST_CASE("With look-ahead, a loudspeaker is read across a room", "[figures]") {
    std::vector<int> live;
    std::vector<int> ahead;
    for (unsigned seed = 1; seed <= 15; ++seed) {
        const auto errors = errors_in(synthesise(thousand_commands(), 8000), room(0.5, 3, seed));
        live.push_back(errors[0]);
        ahead.push_back(errors[1]);
    }
    std::sort(live.begin(), live.end());
    std::sort(ahead.begin(), ahead.end());
    INFO(fmt::format("figure: 15 rooms: median {} errors in 1000 live; median {} and worst {} looking ahead", live[7],
                     ahead[7], ahead.back()));
    CHECK(ahead[7] <= 60);
}

TEST_CASE("With look-ahead, a change that glides gives no command on the way", "[figures]") {
    const auto [live, ahead] = errors_in(gliding(thousand_commands(), 8000, GENERATE(0.005, 0.01)));
    INFO(fmt::format("figure: glides: {} errors in 1000 live, and {} looking ahead", live, ahead));
    CHECK(ahead == 0);
}

TEST_CASE("With look-ahead, a steady tone in heavy noise gives no correction") {
    std::vector<float> samples = synthesise(in_sequence({{Command::normal, 600}}, 8000), 8000);
    add_noise(samples, 8000, -7, 1);
    const Transcript transcript = listen(samples, 8000, 0.2);
    REQUIRE(transcript.changes.size() == 1);
    CHECK(transcript.changes[0].command == Command::normal);
}

TEST_CASE("With look-ahead, a lone command of 20 ms is read at 0 dB") {
    std::vector<std::pair<Command, double>> script{{Command::normal, 1}};
    for (int count = 0; count < 200; ++count) {
        script.insert(script.end(),
                      {{all_tones[count % 3 + count % 2 * 4], 0.02}, {Command::normal, 0.6 + count * 1e-3}});
    }
    const auto sent = in_sequence(script, 8000);
    std::vector<float> samples = synthesise(sent, 8000);
    add_noise(samples, 8000, 0, 1);
    CHECK(score(sent, listen(samples, 8000, 0.2).recorded(), 8000).errors == 0);
}

TEST_CASE("With look-ahead, each change is announced that long after it happened, in the call that reaches it") {
    const double rate = GENERATE(8000, 11025, 48000);
    const double look_ahead = GENERATE(0.02, 0.059, 0.06, 0.1, 0.2, 1.0);
    std::vector<std::pair<Command, double>> script{{Command::normal, 0.3}};
    for (int burst = 0; burst < 40; ++burst) {
        script.insert(script.end(), {{all_tones[burst % 2 * 6], 0.02 + burst * 0.00137}, {Command::normal, 0.05}});
    }
    script.emplace_back(Command::normal, 1.1);
    const auto sent = in_sequence(script, rate);
    const std::vector<float> samples = synthesise(sent, rate);

    Decoder decoder{Hertz{rate}, {.look_ahead = Seconds{look_ahead}}};
    std::vector<SampleCount> announced;
    for (SampleCount n = 0; n < std::ssize(samples); ++n) {
        decoder.process({&samples[n], 1}, [&](const ToneChange& change) {
            const bool due = change.decided_sample == n && decoder.command() == change.command;
            announced.push_back(due && change.command == sent[announced.size()].command ? n : -1);
        });
    }
    CAPTURE(rate, look_ahead);
    REQUIRE(announced.size() == sent.size() - 1);
    // Under 60 ms the live detector is used, which has only a few milliseconds of the new tone to place it by.
    const double slack = look_ahead < 0.06 ? 1 + 2e-4 * rate : 1;
    for (std::size_t i = 1; i < announced.size(); ++i) {
        CAPTURE(i);
        REQUIRE_THAT(announced[i] - sent[i].start, WithinAbs(std::round(look_ahead * rate), slack));
    }
}

TEST_CASE("With look-ahead, only Normal that is soon back at its level is believed without a new trial") {
    const Command tone = GENERATE(Command::normal, Command::advance);
    const double gap = GENERATE(0.1, 0.2, 0.4);
    const float gain = GENERATE(1.F, 0.5F, 2.F); // before the break
    const auto sent = in_sequence({{Command::normal, 2}, {Command::no_tone, gap}, {tone, 2}}, 8000);
    std::vector<float> samples = synthesise(sent, 8000);
    for (float& sample : std::span{samples}.first(sent[1].start)) {
        sample *= gain;
    }
    add_noise(samples, 8000, 6, 1);
    const std::vector<Heard> heard = listen(samples, 8000, 0.2).announced();
    CAPTURE(tone, gap, gain);
    REQUIRE(heard.size() == 3);
    CHECK(heard[2].command == tone);
    const double wait = static_cast<double>(heard[2].decided - sent[2].start) / 8000 - 0.2;
    if (tone == Command::normal && gap < 0.25 && gain == 1) {
        CHECK(wait < 0.1);
    } else {
        CHECK(wait > 0.4);
    }
}

TEST_CASE("A look-ahead outside 0 to 1 s is refused") {
    for (const double seconds : {-0.001, 1.001, std::nan("")}) {
        CHECK_THROWS_AS(Decoder(8_kHz, {.look_ahead = Seconds{seconds}}), std::invalid_argument);
    }
}

} // namespace natlock::test
