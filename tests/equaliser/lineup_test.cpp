#include "tests/equaliser/circuit.hpp"
#include "tests/support/catch.hpp"

#include <fmt/format.h>

#include <map>
#include <random>

using namespace natlock;
using namespace natlock::test;
using Signal = LineMeasurement::Signal;

namespace {

/// The largest error of each kind.
struct Errors {
    std::map<std::string, double> worst;

    void note(const std::string& name, double error) { worst[name] = std::max(worst[name], std::abs(error)); }

    void note_tones(const LineMeasurement& found, const Circuit& circuit, double noise_dbfs) {
        REQUIRE(found.whole);
        REQUIRE(found.tones.size() == 8);
        for (const ToneMeasurement& tone : found.tones) {
            const double hertz = tone_hertz(tone.command);
            const double level = circuit.level_dbfs + circuit.gain_db(hertz);
            note("level, dB", tone.level.value() - level);
            note("frequency, Hz", tone.frequency.value() - circuit.arriving_hz(hertz));
            note("signal to noise, dB", tone.signal_to_noise.value() - (level - noise_dbfs));
        }
        note("clock offset, ppm", found.clock_offset.value_or(1e6_ppm) / 1_ppm - circuit.clock_ppm);
        note("shift, Hz", found.shift.value_or(1_kHz).value() - circuit.shift_hz);
    }

    void note_response(const LineMeasurement& found, const Circuit& circuit) {
        REQUIRE(found.response.size() == 63 + 8);
        for (const ResponsePoint& point : found.response) {
            const double hertz = point.frequency.value();
            const std::string band = hertz > 880 && hertz < 1710 ? "" : " outside the tones";
            note("gain" + band + ", dB", point.gain.value() - circuit.gain_db(hertz));
            note("delay" + band + ", ms", point.group_delay.value_or(1_s) / 1_ms - circuit.delay_ms(hertz));
        }
    }

    void check() const {
        const std::map<std::string, double> limits{{"level, dB", 0.1},
                                                   {"frequency, Hz", 0.1},
                                                   {"signal to noise, dB", 1},
                                                   {"clock offset, ppm", 5},
                                                   {"shift, Hz", 0.1},
                                                   {"gain, dB", 0.1},
                                                   {"delay, ms", 0.1},
                                                   {"gain outside the tones, dB", 0.5},
                                                   {"delay outside the tones, ms", 0.25}};
        for (const auto& error : worst) {
            INFO(error.first);
            CHECK(error.second <= limits.at(error.first));
        }
    }

    void print() const {
        for (const auto& error : worst) {
            fmt::print("{:<30}{:.5f}\n", error.first, error.second);
        }
    }
};

/// Every second circuit has the greatest clock offset and shift.
Circuit random_circuit(unsigned seed) {
    std::mt19937 random{seed};
    const auto within = [&](double most) { return most * (static_cast<double>(random() % 20001) / 10000 - 1); };
    const auto offset = [&](double most) { return seed % 2 == 0 ? std::copysign(most, within(1)) : within(most); };
    constexpr std::array rates{8000.0, 11025.0, 16000.0, 44100.0, 48000.0};
    return {.rate = rates[seed % rates.size()],
            .start_s = 2 + within(2),
            .loss_db = 20 + within(10),
            .tilt_db = within(15),
            .ripple_db = within(0.5),
            .slope_ms = within(1),
            .bow_ms = within(0.5),
            .clock_ppm = offset(200),
            .shift_hz = offset(5)};
}

/// Normal arrives 30 dB above the noise.
Errors sequence_errors(unsigned circuits) {
    Errors errors;
    for (unsigned seed = 0; seed < circuits; ++seed) {
        CAPTURE(seed);
        const Circuit circuit = random_circuit(seed);
        std::vector<float> samples = circuit.sequence();
        add_noise(samples, circuit.rate, 30, seed, -18 - circuit.loss_db);
        const LineMeasurement found = measure(samples, circuit.rate);
        errors.note_tones(found, circuit, -48 - circuit.loss_db);
        errors.note_response(found, circuit);
        CHECK_THAT(static_cast<double>(found.start_sample.value_or(0)) / circuit.rate,
                   WithinAbs(circuit.start_s, 0.001));
    }
    return errors;
}

/// The tones in any order, for 1 to 3 s each, some with a gap between them.
Errors switched_errors(unsigned circuits) {
    Errors errors;
    for (unsigned seed = 0; seed < circuits; ++seed) {
        CAPTURE(seed);
        const Circuit circuit = random_circuit(seed);
        std::mt19937 random{seed};
        auto order = all_tones;
        std::shuffle(order.begin(), order.end(), random);
        std::vector<float> samples(static_cast<std::size_t>(32 * circuit.rate));
        double time = 0;
        for (const Command tone : order) {
            const double length = 1 + static_cast<double>(random() % 2000) / 1000;
            circuit.add(samples, tone_hertz(tone), 1, 0, time, time + length);
            time += length + static_cast<double>(random() % 3) * 0.11;
        }
        add_noise(samples, circuit.rate, 30, seed, -18 - circuit.loss_db);
        const LineMeasurement found = measure(samples, circuit.rate);
        errors.note_tones(found, circuit, -48 - circuit.loss_db);
        CHECK(found.signal == Signal::switched_tones);
        REQUIRE(found.response.size() == 8);
        for (const ResponsePoint& point : found.response) {
            errors.note("gain, dB", point.gain.value() - circuit.gain_db(point.frequency.value()));
            CHECK_FALSE(point.group_delay);
        }
    }
    return errors;
}

std::vector<float> played(double rate, double level_dbfs, std::size_t block) {
    LineupSender sender{Hertz{rate}, Dbfs{level_dbfs}};
    std::vector<float> samples(static_cast<std::size_t>(sender.length()));
    for (std::size_t at = 0; at < samples.size(); at += block) {
        sender.process(std::span{samples}.subspan(at, std::min(block, samples.size() - at)));
    }
    return samples;
}

std::vector<float> noisy_sequence(const Circuit& circuit = {}, double snr_db = 40) {
    std::vector<float> samples = circuit.sequence();
    add_noise(samples, circuit.rate, snr_db, 1, circuit.level_dbfs - circuit.loss_db);
    return samples;
}

/// Such as "fail: clipping".
std::string outcome(const LineMeasurement& found) {
    return fmt::format("{}: {}", name_of(found.verdict), found.findings.at(0).cause);
}

void check_refused(const LineMeasurement& found, const std::string& cause) {
    CHECK(outcome(found) == "fail: " + cause);
    CHECK_FALSE(found.whole);
    CHECK_FALSE(equaliser_for(found));
}

} // namespace

TEST_CASE("the sender plays the sequence as documented, with peaks no higher than the tones'") {
    const std::vector<float> sent = played(8000, -6, 100000);
    const std::vector<float> expected = Circuit{.start_s = 0, .level_dbfs = -6}.sequence();
    REQUIRE(sent.size() == expected.size());
    double error = 0;
    double peak = 0;
    for (std::size_t n = 0; n < sent.size(); ++n) {
        const bool fading = (n + 16) % 12800 < 32;
        error = std::max<double>(error, fading ? 0 : std::abs(sent[n] - expected[n]));
        peak = std::max<double>(peak, std::abs(sent[n]));
    }
    CHECK(error < 1e-5);
    CHECK_THAT(decibels(peak), WithinAbs(-6, 0.001));
    CHECK((played(8000, -6, 37) == sent));
}

TEST_CASE("the sequence is measured at 30 dB signal to noise, with clock offset and shift together") {
    sequence_errors(20).check();
}

TEST_CASE("tones switched by hand are measured in any order") {
    switched_errors(10).check();
}

TEST_CASE("the meter's worst errors on many circuits", "[.figures]") {
    for (const Errors& errors : {sequence_errors(200), switched_errors(200)}) {
        errors.print();
        errors.check();
    }
}

TEST_CASE("the meter works at the highest rate, and at rates that are not round") {
    const Circuit circuit{.rate = GENERATE(192000.0, 37801.0), .tilt_db = 3, .clock_ppm = 200, .shift_hz = -5};
    Errors errors;
    errors.note_tones(measure(noisy_sequence(circuit, 30), circuit.rate), circuit, -48);
    errors.check();
}

TEST_CASE("the measurement does not depend on the blocks, and comes before the stream ends") {
    const std::vector<float> samples = noisy_sequence({.rate = 11025, .tilt_db = 5});
    LineupMeter meter{11025_Hz};
    std::vector<LineMeasurement> given;
    for (std::size_t at = 0; at + 49 <= samples.size(); at += 49) {
        if (const auto found = meter.process(std::span{samples}.subspan(at, 49))) {
            given.push_back(*found);
        }
        if (at == 49 * 2000) {
            CHECK(meter.hearing_sequence());
        }
    }
    REQUIRE(given.size() == 1);
    CHECK(equaliser_for(given[0]) == equaliser_for(measure(samples, 11025)));
}

TEST_CASE("hum and distortion are measured, and are not counted as noise") {
    const double mains_hz = GENERATE(50, 60);
    std::vector<float> samples = Circuit{}.sequence();
    const double peak = std::pow(10, -18.0 / 20);
    const std::vector<float> hum = sine_wave(mains_hz, 8000, 24, -18 - 15);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        // A square law of k x² gives a second harmonic of k A / 2: here 1%.
        samples[n] += static_cast<float>(0.02 / peak) * samples[n] * samples[n] + hum[n];
    }
    add_noise(samples, 8000, 45, 1);
    const LineMeasurement found = measure(samples);
    CHECK(outcome(found) == "pass: within-limits");
    CHECK(found.findings.back().cause == "hum");
    for (const ToneMeasurement& tone : found.tones) {
        CHECK_THAT(tone.hum.value_or(0_dB).value(), WithinAbs(-15, 0.1));
        CHECK_THAT(tone.distortion.value_or(0_dB).value(), WithinAbs(-40, 0.5));
        CHECK_THAT(tone.signal_to_noise.value(), WithinAbs(45, 1));
    }
}

TEST_CASE("each limit of the verdict is where the reference says") {
    const auto judged = [](const Circuit& circuit, double snr_db = 40) {
        return outcome(measure(noisy_sequence(circuit, snr_db)));
    };
    const std::string pass = "pass: within-limits";
    constexpr double span_khz = 0.79656;
    CHECK(judged({.tilt_db = 3.9}) == pass);
    CHECK(judged({.tilt_db = -4.1}) == "needs-equaliser: tilt");
    CHECK(judged({.loss_db = 10, .tilt_db = 29}, 50) == "needs-equaliser: tilt");
    CHECK(judged({.loss_db = 10, .tilt_db = 31}, 50) == "fail: tilt");
    CHECK(judged({.loss_db = 10, .ripple_db = 4}, 50) == "needs-equaliser: tilt");
    CHECK(judged({.loss_db = 14.9}) == pass);
    CHECK(judged({.loss_db = 15.1}) == "needs-equaliser: level");
    CHECK(judged({.loss_db = 61}) == "fail: level");
    CHECK(judged({.loss_db = -9.9}) == pass);
    CHECK(judged({.loss_db = -10.1}) == "needs-equaliser: level");
    CHECK(judged({.slope_ms = 0.95 / span_khz}) == pass);
    CHECK(judged({.slope_ms = 1.05 / span_khz}) == "needs-equaliser: group-delay");
    CHECK(judged({.slope_ms = 3.9 / span_khz}) == "needs-equaliser: group-delay");
    CHECK(judged({.slope_ms = 2.2 / span_khz}, 24) == "fail: group-delay");
    CHECK(judged({.slope_ms = 4.1 / span_khz}) == "fail: group-delay");
    CHECK(judged({.shift_hz = 7.9}) == pass);
    CHECK(judged({.shift_hz = -8.1}) == "fail: frequency");
    CHECK(judged({}, 10.5) == pass);
    CHECK(judged({}, 9.5) == "fail: noise");
    CHECK(judged({}, 0) == "fail: noise");
}

TEST_CASE("clipping is named, at full scale or below it") {
    const double over_db = GENERATE(0.5, 20.0);
    const double ceiling_dbfs = GENERATE(0, -20);
    const double rate = GENERATE(8000, 16000);
    CAPTURE(over_db, ceiling_dbfs, rate);
    // With tilt, only the highest tone need clip.
    Circuit circuit{.rate = rate, .tilt_db = GENERATE(0.0, -15.0)};
    circuit.level_dbfs = ceiling_dbfs + over_db - circuit.gain_db(tone_hertz(Command::test));
    std::vector<float> samples = noisy_sequence(circuit);
    const auto ceiling = static_cast<float>(std::pow(10, ceiling_dbfs / 20));
    for (float& sample : samples) {
        sample = std::clamp(sample, -ceiling, ceiling);
    }
    check_refused(measure(samples, rate), "clipping");
}

TEST_CASE("a sequence cut short at any point is named") {
    const std::vector<float> samples = noisy_sequence();
    const double cut_s = GENERATE(0.3, 2.0, 4.8, 7.0, 11.0, 16.0, 17.7, 20.0, 21.0);
    CAPTURE(cut_s);
    const auto cut = static_cast<std::size_t>(8000 * (1 + cut_s));
    check_refused(measure(std::span{samples}.subspan(cut)), "cut-short");
    check_refused(measure(std::span{samples}.first(samples.size() - 4800 + 8000 - cut)), "cut-short");
}

TEST_CASE("a sequence with a piece cut from its middle is not taken as whole") {
    std::vector<float> samples = noisy_sequence();
    const auto at = samples.begin() + 8000 * GENERATE(3, 7, 12, 21);
    const double length_s = GENERATE(0.21, 1.0, 1.6);
    CAPTURE(at - samples.begin(), length_s);
    samples.erase(at, at + std::lround(8000 * length_s));
    const LineMeasurement found = measure(samples);
    CHECK(found.verdict == Verdict::fail);
    CHECK_FALSE(found.whole);
}

TEST_CASE("a whole sequence is preferred to a broken one before it") {
    std::vector<float> samples = noisy_sequence({.loss_db = 6});
    samples.resize(GENERATE(8U, 19U, 22U) * 8000);
    const std::vector<float> whole = noisy_sequence();
    samples.insert(samples.end(), whole.begin(), whole.end());
    const LineMeasurement found = measure(samples);
    CHECK(outcome(found) == "pass: within-limits");
    CHECK_THAT(found.tones.at(0).level.value(), WithinAbs(-18, 0.1));
}

TEST_CASE("a dropout anywhere in the sequence is named") {
    std::vector<float> samples = noisy_sequence();
    const double at_s = GENERATE(2.0, 5.1, 6.4, 10.0, 17.4, 20.0);
    CAPTURE(at_s);
    std::fill_n(samples.begin() + std::lround(8000 * (1 + at_s)), 800, 0.F);
    check_refused(measure(samples), "dropout");
}

TEST_CASE("lost samples and clicks do not spoil the figures") {
    const Circuit circuit{.tilt_db = 3, .slope_ms = 0.5, .clock_ppm = -200, .shift_hz = 5};
    std::vector<float> samples = noisy_sequence(circuit, 30);
    const std::ptrdiff_t at = std::lround(8000 * (1 + GENERATE(2.0, 5.6, 12.1, 20.0)));
    CAPTURE(at);
    samples.erase(samples.begin() + at, samples.begin() + at + 3);
    samples[9 * 8000] = 0.9F;
    const LineMeasurement found = measure(samples);
    Errors errors;
    errors.note_tones(found, circuit, -48);
    errors.note_response(found, circuit);
    errors.check();
    CHECK(found.findings.back().cause == "hits");
}

TEST_CASE("silence, noise and too few tones are named") {
    std::vector<float> samples(30 * 8000);
    check_refused(measure({}), "dead-channel");
    check_refused(measure(samples), "dead-channel");
    check_refused(measure(std::vector<float>(8000, std::nanf(""))), "dead-channel");
    add_noise(samples, 8000, 0, 1);
    check_refused(measure(samples), "no-signal");
    check_refused(measure(synthesise(random_commands(750, 8000, 1), 8000)), "no-signal");
    const LineMeasurement two =
        measure(synthesise(in_sequence({{Command::normal, 2}, {Command::test, 2}}, 8000), 8000));
    check_refused(two, "missing-tones");
    CHECK_THAT(two.findings[0].reason, ContainsSubstring("colour-retard, colour-advance"));
    CHECK(two.tones.size() == 2);
}
