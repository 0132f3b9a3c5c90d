#include "tests/equaliser/circuit.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

#include <random>

using namespace natlock;
using namespace natlock::test;

namespace {

ImpulseResponse response_of(const EqualiserDesign& design, double rate) {
    return impulse_response(Equaliser{Hertz{rate}, design}, rate, 0.01);
}

/// The least and the greatest of a figure over the eight tones.
template <class Figure>
std::pair<double, double> range_of(Figure figure) {
    std::pair<double, double> range{1e9, -1e9};
    for (const Command tone : all_tones) {
        range = {std::min(range.first, figure(tone_hertz(tone))), std::max(range.second, figure(tone_hertz(tone)))};
    }
    return range;
}

template <class Figure>
double spread_of(Figure figure) {
    const std::pair<double, double> range = range_of(figure);
    return range.second - range.first;
}

EqualiserDesign design_for(const Circuit& circuit, unsigned seed) {
    std::vector<float> samples = circuit.sequence();
    add_noise(samples, circuit.rate, 30, seed, -18 - circuit.loss_db);
    const std::optional<EqualiserDesign> design = equaliser_for(measure(samples, circuit.rate));
    REQUIRE(design);
    return parse_equaliser_file(equaliser_file_text(design.value_or(EqualiserDesign{})));
}

/// The greatest gain outside 700 to 2000 Hz, and outside 400 to 2500 Hz, over that of the most raised tone.
std::pair<double, double> gain_outside(const ImpulseResponse& filter) {
    const double top = range_of([&](double hertz) { return filter.gain_db(hertz); }).second;
    std::pair<double, double> most{-1e9, -1e9};
    for (int hertz = 0; hertz < filter.rate / 2; hertz += hertz < 4000 ? 20 : 500) {
        const double gain = filter.gain_db(hertz) - top;
        most.first = hertz <= 700 || hertz >= 2000 ? std::max(most.first, gain) : most.first;
        most.second = hertz <= 400 || hertz >= 2500 ? std::max(most.second, gain) : most.second;
    }
    return most;
}

/// Random commands whose levels fall by `tilt_db` from the lowest tone to the highest, with Normal at −38 dBFS.
std::vector<float> traffic(const std::vector<Sent>& commands, const Circuit& circuit) {
    std::vector<float> samples = synthesise(commands, 8000);
    for (const Sent& sent : commands) {
        const auto gain = static_cast<float>(std::pow(10, circuit.gain_db(tone_hertz(sent.command)) / 20));
        std::for_each(samples.begin() + sent.start, samples.begin() + sent.end, [&](float& x) { x *= gain; });
    }
    add_noise(samples, 8000, 30, 1, -18 - circuit.loss_db);
    return samples;
}

} // namespace

TEST_CASE("a measured equaliser levels 15 dB of tilt at any rate, narrows the delays, and adds under 1.5 ms") {
    const double tilt_db = GENERATE(-15, 0, 15);
    const double slope_ms = GENERATE(-2.0, -0.8, 0.8, 2.0);
    const Circuit circuit{.loss_db = 20, .tilt_db = tilt_db, .ripple_db = 0.5, .slope_ms = slope_ms};
    const EqualiserDesign design = design_for(circuit, 1);
    for (const double rate : {8000, 11025, 44100, 48000, 192000}) {
        CAPTURE(tilt_db, slope_ms, rate);
        const ImpulseResponse filter = response_of(design, rate);
        const auto gains = range_of([&](double hertz) { return circuit.gain_db(hertz) + filter.gain_db(hertz); });
        CHECK(gains.first > -0.25);
        CHECK(gains.second < 0.25);
        CHECK(range_of([&](double hertz) { return filter.delay_ms(hertz); }).second < 1.5);
        const double before = spread_of([&](double hertz) { return circuit.delay_ms(hertz); });
        const double after = spread_of([&](double hertz) { return circuit.delay_ms(hertz) + filter.delay_ms(hertz); });
        // Raising the tones at one end makes them late, so it is hard to bring the same ones forward.
        CHECK(after < before - (tilt_db * slope_ms > 0 ? 0.1 : 0.4));
        CHECK(gain_outside(filter).first < 0);
        CHECK(gain_outside(filter).second < -6);
    }
}

TEST_CASE("the equaliser's figures", "[.figures]") {
    for (const double tilt_db : {-15, 0, 15}) {
        for (const double slope_ms : {-2.0, -0.8, 0.0, 0.8, 2.0}) {
            const Circuit circuit{.loss_db = 20, .tilt_db = tilt_db, .ripple_db = 0.5, .slope_ms = slope_ms};
            const ImpulseResponse filter = response_of(design_for(circuit, 1), 48000);
            const auto gains = range_of([&](double hertz) { return circuit.gain_db(hertz) + filter.gain_db(hertz); });
            fmt::print("tilt {:3} dB: within {:.3f} dB; delays {:.2f} -> {:.2f} ms; adds {:.2f} ms; outside {:.1f}, "
                       "{:.1f} dB\n",
                       tilt_db, std::max(-gains.first, gains.second),
                       spread_of([&](double hertz) { return circuit.delay_ms(hertz); }),
                       spread_of([&](double hertz) { return circuit.delay_ms(hertz) + filter.delay_ms(hertz); }),
                       range_of([&](double hertz) { return filter.delay_ms(hertz); }).second,
                       gain_outside(filter).first, gain_outside(filter).second);
        }
    }
}

TEST_CASE("gain and slope set by hand are straight in decibels an octave") {
    const double slope_db = GENERATE(-30, -15, 0, 15, 30);
    const double rate = GENERATE(8000, 48000);
    CAPTURE(slope_db, rate);
    const EqualiserDesign design = equaliser_by_hand(10_dB, Decibels{slope_db});
    const ImpulseResponse filter = response_of(design, rate);
    const Equaliser equaliser{Hertz{rate}, design};
    for (const Command tone : all_tones) {
        const double hertz = tone_hertz(tone);
        const double place = std::log(hertz / tone_hertz(Command::normal)) / std::log(4968.0 / 2625);
        CHECK_THAT(filter.gain_db(hertz), WithinAbs(10 + slope_db * place, 0.05));
        CHECK(filter.delay_ms(hertz) < 1.5);
        const ResponsePoint stated = equaliser.response(Hertz{hertz});
        CHECK_THAT(stated.gain.value(), WithinAbs(filter.gain_db(hertz), 0.001));
        CHECK_THAT(stated.group_delay.value_or(0_s) / 1_ms, WithinAbs(filter.delay_ms(hertz), 0.001));
    }
    CHECK(gain_outside(filter).first < 0);
}

TEST_CASE("no design, however ragged, delays a tone by more than 1.5 ms") {
    std::mt19937 random{1};
    const auto within = [&](double most) { return most * (static_cast<double>(random() % 2001) / 1000 - 1); };
    for (int trial = 0; trial < 300; ++trial) {
        const double ragged_db = std::array{0.5, 2.0, 15.0}[static_cast<std::size_t>(trial % 3)];
        EqualiserDesign design = equaliser_by_hand(0_dB, Decibels{within(15)});
        for (std::size_t tone = 0; tone < tone_count; ++tone) {
            design.gain[tone] += Decibels{within(ragged_db)};
            design.delay[tone] = 1_ms * within(0.4);
        }
        const ImpulseResponse filter = response_of(design, 8000);
        CAPTURE(trial);
        CHECK(range_of([&](double hertz) { return filter.delay_ms(hertz); }).second < 1.5);
        for (std::size_t tone = 0; tone < tone_count && ragged_db < 1; ++tone) {
            CHECK_THAT(filter.gain_db(tone_hertz(all_tones[tone])), WithinAbs(design.gain[tone].value(), 0.25));
        }
    }
}

TEST_CASE("a change of design fades without a click, whatever the blocks") {
    const auto run = [](std::size_t block) {
        std::vector<float> samples = sine_wave(tone_hertz(Command::advance), 48000, 0.2, -30);
        Equaliser equaliser{48_kHz};
        for (std::size_t at = 0; at < samples.size(); at += block) {
            if (at == 2400 || at == 2880) {
                equaliser.set(equaliser_by_hand(at == 2400 ? 6_dB : 12_dB, 0_dB));
            }
            equaliser.process(std::span{samples}.subspan(at, block));
        }
        return samples;
    };
    const std::vector<float> samples = run(480);
    CHECK((run(1) == samples));
    CHECK((run(15) == samples));
    // Each sample of a steady sine follows from its neighbours.
    const double twice_cosine = 2 * std::cos(turn_radians * tone_hertz(Command::advance) / 48000);
    double roughness = 0;
    for (std::size_t n = 1000; n + 1 < samples.size(); ++n) {
        roughness = std::max(roughness, std::abs(samples[n + 1] + samples[n - 1] - twice_cosine * samples[n]));
    }
    CHECK(roughness < 1e-4);
    CHECK_THAT(level_dbfs(std::span{samples}.last(4800), tone_hertz(Command::advance), 48000), WithinAbs(-18, 0.02));
}

TEST_CASE("the learner levels 15 dB of tilt from ten seconds of traffic") {
    const Circuit circuit{.loss_db = 20, .tilt_db = GENERATE(-15.0, 15.0)};
    const double seconds_each = GENERATE(0.04, 0.2);
    CAPTURE(circuit.tilt_db, seconds_each);
    EqualiserLearner learner{8_kHz};
    learner.process(
        traffic(random_commands(static_cast<std::size_t>(10 / seconds_each), 8000, 2, seconds_each), circuit));
    const ImpulseResponse filter = response_of(learner.design().value_or(EqualiserDesign{}), 8000);
    for (const Command tone : all_tones) {
        // The test tone is never in traffic, so its gain is an estimate.
        const double hertz = tone_hertz(tone);
        CHECK_THAT(circuit.gain_db(hertz) + filter.gain_db(hertz), WithinAbs(0, tone == Command::test ? 1 : 0.25));
    }
    CHECK_FALSE(learner.level(Command::test));
}

TEST_CASE("the learner follows a tone that never ends, and learns nothing from noise") {
    EqualiserLearner learner{8_kHz};
    std::vector<float> noise(20 * 8000);
    add_noise(noise, 8000, 0, 1);
    learner.process(noise);
    CHECK_FALSE(learner.design());
    for (const double loss_db : {20, 23}) {
        learner.process(traffic(in_sequence({{Command::normal, 40}}, 8000), {.loss_db = loss_db}));
        CHECK_THAT(learner.design().value_or(EqualiserDesign{}).gain[0].value(), WithinAbs(loss_db, 0.25));
    }
    learner.reset();
    CHECK_FALSE(learner.design());
}

TEST_CASE("the sender, the learner and the equaliser do not allocate as they run") {
    std::vector<float> samples(8 * 8000);
    LineupSender sender{8_kHz};
    EqualiserLearner learner{8_kHz, -12_dBFS};
    Equaliser equaliser{8_kHz};
    CHECK(count_allocations([&] {
              equaliser.process(samples);
              sender.process(samples);
              learner.process(samples);
              equaliser.set(learner.design().value_or(EqualiserDesign{}));
              equaliser.process(samples);
          }) == 0);
    CHECK_THAT(equaliser.response(1173_Hz).gain.value(), WithinAbs(6, 0.1));
}

TEST_CASE("an equaliser file is read as a person might have edited it") {
    const EqualiserDesign design = parse_equaliser_file(R"({"version": 1.0, "note": {"by": ["hand"]}, "tones": [
        {"command": "test", "gain_db": 8, "delay_ms": -0.4}, // out of order
        {"command": "fast-retard", "gain_db": 1e0}, {"command": "retard", "gain_db": 2},
        {"command": "colour-retard", "gain_db": 3}, {"command": "normal", "gain_db": 4},
        {"command": "colour-advance", "gain_db": 5}, {"command": "advance", "gain_db": 6},
        {"command": "fast-advance", "gain_db": 7}], "format": "natlock-equaliser"})");
    CHECK(design.gain == std::array{1_dB, 2_dB, 3_dB, 4_dB, 5_dB, 6_dB, 7_dB, 8_dB});
    CHECK_THAT(design.delay[7].value(), WithinAbs(-0.0004, 1e-12));
    CHECK(design.delay[0] == 0_s);
}

TEST_CASE("a bad equaliser file is refused with its cause") {
    const auto changed = [](const std::string& from, const std::string& to) {
        std::string text = equaliser_file_text({});
        return text.replace(text.find(from), from.size(), to);
    };
    const std::vector<std::pair<std::string, std::string>> cases{
        {" \n", "empty"},
        {"[1, 2]", "not an equaliser file"},
        {changed("\"tones\":", "\"tones\""), "not valid JSON: line 4, column 11"},
        {equaliser_file_text({}).substr(0, 100), "not valid JSON"},
        {std::string(500'000, '['), "nested too deeply"},
        {equaliser_file_text({}) + std::string(1U << 20U, ' '), "too long"},
        {changed("\"version\": 1", "\"version\": 2"), "version 2"},
        {changed("\"version\": 1,", ""), "no \"version\""},
        {changed("\"tones\"", "\"bands\""), "no list of \"tones\""},
        {changed("\"normal\"", "\"no-tone\""), "entry 4"},
        {changed("\"normal\"", "\"test\""), "test is there twice"},
        {changed(R"({"command": "normal", "gain_db": 0.000, "delay_ms": 0.000},)", ""), "normal is missing"},
        {changed("0.000", "61"), "fast-retard: \"gain_db\" must be a number from -40 to 60"},
        {changed("0.000", "\"3\""), "must be a number"},
        {changed("0.000", "1e999"), "too large"},
        {changed("0.000", "30.1"), "differ by more than 30 dB"},
        {changed("0.000}", "0.5}"), "\"delay_ms\" must be a number from -0.4 to 0.4"}};
    for (const auto& each : cases) {
        CHECK_THROWS_WITH(parse_equaliser_file(each.first), ContainsSubstring(each.second));
    }
}
