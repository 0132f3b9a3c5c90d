// Each stage of the decoder alone, against theory.

#include "tests/decoder/impair.hpp"
#include "tests/support/catch.hpp"

#include "announcer.hpp"
#include "click_blanker.hpp"
#include "detection.hpp"
#include "edges.hpp"
#include "line_up_tone.hpp"
#include "rivals.hpp"
#include "segmenter.hpp"
#include "trackers.hpp"

#include <cmath>

namespace natlock::decoding {
namespace {

using enum Command;

constexpr float sent_power = 0.0158489F; // −18 dBFS

/// A front end that still holds all of up to a second at 8 kHz, where a step is four samples.
FrontEnd filtered(std::span<const float> samples) {
    FrontEnd front_end{8_kHz, 1_s};
    while (!samples.empty()) {
        front_end.feed(samples);
    }
    return front_end;
}

std::vector<float> played(const std::vector<std::pair<Command, double>>& script, double snr_db = 200, unsigned seed = 1,
                          const test::Sender& sender = {}) {
    std::vector<float> samples = test::synthesise(test::in_sequence(script, 8000), 8000, sender);
    test::add_noise(samples, 8000, snr_db, seed);
    return samples;
}

/// Noise over 3100 Hz, as a density in steps of 0.5 ms.
float density(double snr_db) {
    return sent_power * static_cast<float>(std::pow(10, -snr_db / 10) * 2000 / 3100);
}

/// Knows a line from the first 0.2 s, which are Normal.
LineMemory learnt(const FrontEnd& front_end) {
    LineMemory line{front_end};
    line.start(normal, line.fit(normal, 8, 64));
    for (Step from = 64; from + 64 <= 400; from += 64) {
        line.measure(normal, from, from + 64);
    }
    return line;
}

/// The filter delays by 2.5 steps.
constexpr double delay_steps = 2.5;

} // namespace

TEST_CASE("The front end passes the tones and stops mains and harmonics") {
    const auto gain_db = [](double hertz) {
        const FrontEnd front_end = filtered(played({{normal, 0.1}}, 200, 1, {.hertz = [=](Command) { return hertz; }}));
        return 10 * std::log10(front_end.kernels().correlate(front_end.window(40, 160), 0).energy / 120 / sent_power);
    };
    for (const Command tone : all_tones) {
        CHECK_THAT(gain_db(test::tone_hertz(tone)), WithinAbs(-0.6, 0.7));
        CHECK(gain_db(std::min(3 * test::tone_hertz(tone), 3900.0)) < -50);
    }
    CHECK(gain_db(50) < -35);
}

TEST_CASE("A fit reaches the Cramér-Rao bound") {
    const double snr_db = GENERATE(20, 0);
    double squares = 0;
    constexpr int trials = 400;
    for (unsigned seed = 0; seed < trials; ++seed) {
        const FrontEnd front_end = filtered(played({{normal, 0.05}}, snr_db, seed));
        const double turn = 2 * M_PI * test::tone_hertz(normal) / 2000;
        squares += std::pow(fit_tone(front_end, 16, 80, turn * 1.01, density(snr_db)).turn - turn, 2);
    }
    CHECK_THAT(std::sqrt(squares / trials),
               WithinRel(std::sqrt(6.0 * density(snr_db) / sent_power / (64 * 64 * 64)), 0.12));
}

TEST_CASE("The line's memory learns the noise, and takes a whistle for noise") {
    CHECK_THAT(learnt(filtered(played({{normal, 0.3}}, 10))).noise(), WithinRel(density(10), 0.3F));
    std::vector<float> samples = played({{normal, 0.3}});
    test::whistle(1230, 10)(samples, 8000);
    const FrontEnd front_end = filtered(samples);
    CHECK_THAT(learnt(front_end).noise() * front_end.noise_power(), WithinRel(sent_power / 10, 0.3F));
}

TEST_CASE("The trackers are quiet on a steady tone, and raise the alarm soon after it changes") {
    const Command next = GENERATE(fast_retard, colour_retard, colour_advance, Command::test);
    const FrontEnd quiet = filtered(played({{normal, 0.4}, {next, 0.1}}, 30));
    const LineMemory line = learnt(quiet);
    Predictor predictor;
    predictor.restart(line.fit(normal, 336, 400), 400);
    const Tracked predicted = predictor.track(quiet, line.turn(normal), line.power(normal), line.noise(), 400, 1000);
    CHECK(predicted.alarm);
    CHECK_THAT(predicted.until, WithinAbs(800 + delay_steps + tracking::too_soon, 3));

    const FrontEnd noisy = filtered(played({{normal, 0.4}, {next, 0.1}}, 3));
    ResonatorBank bank;
    bank.restart(noisy, learnt(noisy), normal, density(3) / sent_power, 0, 400);
    const Tracked resonated = bank.track(noisy, 1, 400, 401, 1000);
    CHECK(resonated.alarm);
    CHECK_THAT(resonated.until, WithinAbs(800 + delay_steps + 7, 7));
}

TEST_CASE("The click blanker takes out a click and leaves a louder tone") {
    const auto energy_after_blanking = [](const std::vector<float>& samples) {
        FrontEnd front_end = filtered(samples);
        for (Step now = 100; now < 300; ++now) {
            blank_click(front_end, now, sent_power);
        }
        return front_end.kernels().correlate(front_end.window(100, 300), 0).energy / sent_power;
    };
    std::vector<float> clicked = played({{normal, 0.2}});
    std::vector<float> louder = clicked;
    std::fill_n(clicked.begin() + 800, 4, 1.F);
    std::transform(louder.begin() + 800, louder.end(), louder.begin() + 800, [](float x) { return 4 * x; });
    // The click has the energy of some 200 steps of the tone. Up to five steps go with it, and the filter loses 1%.
    CHECK_THAT(energy_after_blanking(clicked), WithinAbs(196, 4));
    CHECK_THAT(energy_after_blanking(louder), WithinRel(102.5 + 97.5 * 16, 0.02));
}

TEST_CASE("The search finds a change, and takes a jump of phase for none") {
    const FrontEnd changed = filtered(played({{normal, 0.3}, {advance, 0.1}}, 20));
    const auto found = find_change(changed, learnt(changed), normal, sent_power, 590, 620).change;
    CHECK(found.value_or(Sighting{}).tone == advance);
    CHECK_THAT(found.value_or(Sighting{}).start, WithinAbs(600 + delay_steps, 2));

    const double jump = GENERATE(1.0, 2.0, M_PI, 5.0);
    const FrontEnd hit = filtered(
        played({{normal, 0.4}}, 20, 1, {.phase_shift = [=](std::int64_t n, Command) { return n < 2400 ? 0 : jump; }}));
    const LineMemory line = learnt(hit);
    for (Step now = 600; now < 630; ++now) {
        CHECK_FALSE(find_change(hit, line, normal, sent_power, now - 20, now).change);
    }
}

TEST_CASE("Retard is told from the line-up tone in 8 ms at 15 dB") {
    for (const double hertz : {test::tone_hertz(retard), 1000.0}) {
        const test::Sender sender{
            .hertz = [=](Command tone) { return tone == retard ? hertz : test::tone_hertz(tone); }};
        const FrontEnd front_end = filtered(played({{normal, 0.3}, {retard, 0.1}}, 15, 1, sender));
        const LineMemory line = learnt(front_end);
        CHECK(may_be_line_up_tone(front_end, line, retard, 603, line.fit(retard, 606, 616)) == (hertz == 1000));
    }
}

TEST_CASE("A change is placed where the phases meet, from a rough step") {
    const int change = GENERATE(range(800, 808));
    const FrontEnd front_end = filtered(played({{normal, change / 8000.0}, {colour_advance, 0.1}}));
    const LineMemory line{front_end};
    CHECK(place_change(front_end, line.fit(normal, 130, 190), line.fit(colour_advance, 215, 275), 208, 12,
                       0.002F * sent_power) == change);
}

TEST_CASE("The segmenter finds tones and gaps at any level") {
    const double level = GENERATE(-60, -18, 0);
    const std::vector<std::pair<Command, double>> script{{no_tone, 0.05},       {normal, 0.2},  {retard, 0.02},
                                                         {fast_advance, 0.053}, {no_tone, 0.1}, {advance, 0.5}};
    const FrontEnd front_end = filtered(played(script, 200, 1, {.level_dbfs = level}));
    Segmenter segmenter{front_end, 2000};
    segmenter.adapt(LineMemory{front_end}, 1e-8F);
    while (segmenter.end() < 1600) {
        segmenter.add_block();
    }
    for (const test::Sent& sent : test::in_sequence(script, 8000)) {
        const Run run = segmenter.run_at((sent.start + sent.end) / 8, 0);
        CHECK(run.command == sent.command);
        CHECK_THAT(run.start, WithinAbs(static_cast<double>(sent.start) / 4 + delay_steps, committing::reach));
    }
}

TEST_CASE("Rivals are measured beside a tone") {
    std::vector<float> samples = played({{normal, 0.1}});
    test::whistle(500, 10)(samples, 8000);
    test::whistle(1750, 20)(samples, 8000);
    test::whistle(2 * test::tone_hertz(normal), 30)(samples, 8000);
    const FrontEnd front_end = filtered(samples);
    const Rivals rivals = RivalFinder{front_end}.beside(LineMemory{front_end}.fit(normal, 40, 104));
    CHECK_THAT(rivals.frequency.value(), WithinAbs(500, 16));
    CHECK_THAT(rivals.strongest, WithinRel(0.1, 0.1));
    CHECK_THAT(rivals.second, WithinRel(0.01, 0.1));
    CHECK_THAT(rivals.overtone, WithinRel(0.001, 0.1));
}

TEST_CASE("The announcer waits, and drops a command that is withdrawn in time") {
    Announcer announcer{100};
    std::vector<std::pair<Command, SampleCount>> heard;
    const auto on_change = [&](const ToneChange& change) { heard.emplace_back(change.command, change.decided_sample); };
    announcer.add({{normal, 0, 250, {}}, {}}, on_change);
    announcer.add({{retard, 300, 310, {}}, {}}, on_change);
    announcer.add({{no_tone, 300, 350, {}}, {}}, on_change);
    announcer.announce_until(400, on_change);
    CHECK(heard.size() == 1);
    announcer.announce_until(401, on_change);
    CHECK(heard == decltype(heard){{normal, 250}, {no_tone, 400}});
}

} // namespace natlock::decoding
