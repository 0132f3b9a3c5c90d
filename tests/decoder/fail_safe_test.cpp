// A line that starts, stops, or carries something that is not a command.

#include "tests/decoder/impair.hpp"
#include "tests/decoder/listen.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <random>

namespace natlock::test {
namespace {

constexpr double rate = 8000;

double milliseconds(std::int64_t samples) {
    return static_cast<double>(samples) / rate * 1000;
}

bool is_ignored(const std::vector<float>& samples, double samples_rate = rate) {
    return std::all_of(look_aheads.begin(), look_aheads.end(),
                       [&](double look_ahead) { return listen(samples, samples_rate, look_ahead).changes.empty(); });
}

} // namespace

TEST_CASE("A clean tone is recognised in 30 ms, and reported from its true start", "[figures]") {
    const double look_ahead = GENERATE(from_range(look_aheads));
    CAPTURE(look_ahead);
    double slowest = 0;
    for (unsigned seed = 0; seed < 100; ++seed) {
        const auto sent = random_commands(8, rate, seed, 0.04, 800 + seed * 7);
        const Transcript transcript = listen(synthesise(sent, rate), rate, look_ahead);
        REQUIRE(transcript.changes.at(0).command == sent[0].command);
        REQUIRE(std::abs(transcript.spans.at(1).start_sample - sent[0].start) <= 1);
        slowest = std::max(slowest, milliseconds(transcript.changes[0].decided_sample - sent[0].start));
    }
    INFO(fmt::format("figure: a clean tone is recognised in {:.1f} ms", slowest));
    CHECK(slowest <= std::max(30.0, look_ahead * 1000 + 0.125));
}

TEST_CASE("A tone at -6 dB is recognised in a second", "[figures]") {
    double slowest = 0;
    for (unsigned seed = 0; seed < 100; ++seed) {
        const auto sent = random_commands(40, rate, seed, 0.04, 800 + seed * 7);
        std::vector<float> samples = synthesise(sent, rate);
        add_noise(samples, rate, -6, seed);
        slowest = std::max(slowest, milliseconds(listen(samples, rate).changes.at(0).decided_sample - sent[0].start));
    }
    INFO(fmt::format("figure: at -6 dB a tone is recognised in {:.0f} ms", slowest));
    CHECK(slowest <= 1000);
}

TEST_CASE("A tone that stops is no-tone within 20 ms, with nothing on the way", "[figures]") {
    const double look_ahead = GENERATE(from_range(look_aheads));
    CAPTURE(look_ahead);
    const double snr_db = GENERATE(200, 20, 10);
    double slowest = 0;
    for (unsigned seed = 0; seed < (look_ahead > 0 ? 200 : 1000); ++seed) {
        const auto sent =
            in_sequence({{all_tones[seed % 8], 1 + seed * 1e-3 / 3}, {Command::no_tone, 0.2 + look_ahead}}, rate);
        std::vector<float> samples = synthesise(sent, rate);
        add_noise(samples, rate, snr_db, seed);
        const Transcript transcript = listen(samples, rate, look_ahead);
        REQUIRE(transcript.changes.size() == 2);
        REQUIRE(transcript.changes[1].command == Command::no_tone);
        slowest = std::max(slowest, milliseconds(transcript.changes[1].decided_sample - sent[1].start));
    }
    INFO(fmt::format("figure: at {} dB a stop is announced in {:.1f} ms", snr_db, slowest));
    CHECK(slowest <= (look_ahead > 0 ? look_ahead * 1000 + 5 : 20));
}

TEST_CASE("A tone that gives way to speech or loud noise becomes no-tone and nothing else") {
    const double look_ahead = GENERATE(from_range(look_aheads));
    CAPTURE(look_ahead);
    for (unsigned seed = 0; seed < 200; ++seed) {
        std::vector<float> samples = synthesise(in_sequence({{all_tones[seed % 8], 0.3 + seed * 1e-3}}, rate), rate);
        std::vector<float> after(4000);
        if (seed % 2 == 0) {
            std::copy_n(speech().begin() + seed * 50'000, after.size(), after.begin());
        } else {
            add_noise(after, rate, static_cast<double>(seed % 30) - 10, seed);
        }
        samples.insert(samples.end(), after.begin(), after.end());
        CAPTURE(seed);
        const Transcript transcript = listen(samples, rate, look_ahead);
        REQUIRE(transcript.commands() == std::vector{all_tones[seed % 8], Command::no_tone});
        REQUIRE(transcript.changes.size() == 2);
    }
}

TEST_CASE("A tone 2% or more off frequency is no-tone") {
    const double look_ahead = GENERATE(from_range(look_aheads));
    CAPTURE(look_ahead);
    std::vector<double> strangers{400, 440, 800, 997, 1000, 1004, 1020, 2000, 3000};
    for (const Command tone : all_tones) {
        for (const double share : {0.956, 0.98, 1.02, 1.045}) {
            strangers.push_back(tone_hertz(tone) * share);
        }
    }
    for (const double hertz : strangers) {
        const Sender sender{.hertz = [&](Command tone) { return tone == Command::test ? hertz : tone_hertz(tone); }};
        CAPTURE(hertz);
        for (const double snr_db : {200, 20, 0}) {
            std::vector<float> alone = synthesise(in_sequence({{Command::test, 5}}, rate), rate, sender);
            add_noise(alone, rate, snr_db, 1);
            REQUIRE(listen(alone, rate, look_ahead).changes.empty());
        }
        for (const Command before : std::span{all_tones}.first(7)) {
            const Transcript transcript = listen(
                synthesise(in_sequence({{before, 0.2}, {Command::test, 1}}, rate), rate, sender), rate, look_ahead);
            REQUIRE(transcript.commands() == std::vector{before, Command::no_tone});
            REQUIRE(transcript.changes.size() == 2);
        }
    }
}

TEST_CASE("A jump to 1000 Hz is seldom a command", "[figures]") {
    const auto [snr_db, look_ahead, most] =
        GENERATE(std::tuple{20, 0.0, 0}, std::tuple{10, 0.0, 15}, std::tuple{0, 0.2, 0});
    const Sender sender{.hertz = [](Command tone) { return tone == Command::test ? 1000 : tone_hertz(tone); }};
    int taken = 0;
    for (unsigned seed = 0; seed < 500; ++seed) {
        const Command before = all_tones[seed % 7];
        std::vector<float> samples =
            synthesise(in_sequence({{before, 1 + seed * 1e-3 / 3}, {Command::test, 0.4}}, rate), rate, sender);
        add_noise(samples, rate, snr_db, seed);
        const Transcript transcript = listen(samples, rate, look_ahead);
        REQUIRE(transcript.changes.at(0).command == before);
        REQUIRE(transcript.changes.back().command == Command::no_tone);
        taken += transcript.changes.size() > 2 ? 1 : 0;
    }
    INFO(
        fmt::format("figure: at {} dB, looking {} s ahead, {} jumps of 500 give a command", snr_db, look_ahead, taken));
    CHECK(taken <= most);
}

TEST_CASE("A tone under the threshold is no-tone") {
    const double look_ahead = GENERATE(from_range(look_aheads));
    CAPTURE(look_ahead);
    const auto sent = in_sequence({{Command::advance, 1}}, rate);
    CHECK(listen(synthesise(sent, rate, {.level_dbfs = -52}), rate, look_ahead).changes.empty());
    CHECK(listen(synthesise(sent, rate, {.level_dbfs = -49}), rate, look_ahead).corrections() == 1);
}

TEST_CASE("Speech is never a command") {
    CHECK(is_ignored(speech()));
    // The same words at other speeds, and so at other pitches: from a man's voice to a child's.
    for (const double played_at : {0.55, 0.7, 0.85, 1.2, 1.5}) {
        CAPTURE(played_at);
        CHECK(is_ignored(
            run_on(speech(), fmt::format("sox -r {} -c 1 in.f32 -r 8000 out.f32 rate -m", rate * played_at))));
    }
}

TEST_CASE("A synthetic voice, with its steady pitch and dead silences, is never a command") {
    const std::string voice = GENERATE("en -p 50", "en+f2 -p 99", "en+f4 -p 50", "en+f5 -p 99", "en+robosoft -p 99");
    const std::string words = "Hello, who is there? You are on the air in two minutes. We see a moving picture, "
                              "all in colour, and no sound. Oh, are you early or late? One, two, three, four.";
    CAPTURE(voice);
    for (const int pace : {80, 130, 180}) {
        const std::vector<float> samples = run_on(
            {}, fmt::format("espeak-ng -v {} -s {} -w voice.wav '{}' && sox voice.wav out.f32", voice, pace, words));
        CHECK(is_ignored(samples, 22050));
    }
}

TEST_CASE("Music, noise, buzz and silence are never commands") {
    const std::string source = GENERATE(
        "/usr/share/asterisk/moh/*.wav out.f32", "-r 8000 -n out.f32 trim 0 60",
        "-r 8000 -n out.f32 synth 1800 whitenoise gain -20", "-r 8000 -n out.f32 synth 600 pinknoise gain -10",
        "-r 8000 -n out.f32 synth 600 whitenoise gain -6 sinc 850-1750",
        "-r 8000 -n out.f32 synth 300 whitenoise gain -3 sinc -t 50 1300-1500",
        "-r 8000 -n out.f32 synth 120 sawtooth 50:600 gain -10", "-r 8000 -n out.f32 synth 20 square 469 gain -10");
    CAPTURE(source);
    CHECK(is_ignored(run_on({}, "sox -R " + source)));
}

TEST_CASE("Samples that are not finite, or absurd, do not poison what follows") {
    const double look_ahead = GENERATE(from_range(look_aheads));
    CAPTURE(look_ahead);
    constexpr float infinity = std::numeric_limits<float>::infinity();
    const float poison = GENERATE_COPY(std::numeric_limits<float>::quiet_NaN(), infinity, -infinity, 3e38F, 1e5F);
    const std::size_t length = GENERATE(1, 400);
    const auto sent = random_commands(100, rate, 9);
    std::vector<float> samples = synthesise(sent, rate);
    std::fill_n(samples.begin() + 8100, length, poison);
    const Transcript transcript = listen(samples, rate, look_ahead);

    std::vector<Heard> later = transcript.recorded();
    std::erase_if(later, [](const Heard& heard) { return heard.start < 9599; });
    CAPTURE(poison, length);
    CHECK(score({sent.begin() + 30, sent.end()}, later, rate).errors == 0);
    for (const ToneChange& change : transcript.changes) {
        const Command sending =
            sent.at(look_ahead > 0 ? (change.start_sample + 80) / 320 : change.decided_sample / 320).command;
        CHECK((change.command == Command::no_tone || change.command == sending));
    }
    for (const ToneSpan& span : transcript.spans) {
        CHECK((!span.reading || std::isfinite(span.reading->level.value() + span.reading->frequency.value())));
    }
}

} // namespace natlock::test
