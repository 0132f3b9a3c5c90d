#include "tests/support/catch.hpp"
#include "tests/support/tone_signal.hpp"

#include <natlock/analysis/analyser.hpp>
#include <natlock/analysis/tuning.hpp>

using namespace natlock;
using namespace natlock::analysis;
using namespace natlock::test;

namespace {

constexpr double tuning_rate = 8000;

/// The commands are of their true lengths: only the pitch matters here.
std::vector<float> pitched(const std::vector<Sent>& sent, double speed, double shift_hz = 0, double level_dbfs = -18) {
    return synthesise(sent, tuning_rate,
                      {level_dbfs, [=](Command tone) { return tone_hertz(tone) * speed + shift_hz; }});
}

std::vector<Sent> busy_line(unsigned seed = 1) {
    return random_commands(75, tuning_rate, seed);
}

std::vector<Sent> only_tone(Command tone, double seconds = 2) {
    return in_sequence({{tone, seconds}}, tuning_rate);
}

/// Steady sines of any frequencies, 0 for silence.
std::vector<float> notes(const std::vector<double>& hertz, double seconds_each) {
    std::vector<float> samples;
    for (const double frequency : hertz) {
        const std::vector<float> note = synthesise(only_tone(Command::normal, seconds_each), tuning_rate,
                                                   {frequency > 0 ? -18 : -300.0, [=](Command) { return frequency; }});
        samples.insert(samples.end(), note.begin(), note.end());
    }
    return samples;
}

std::vector<float> followed_by(std::vector<float> samples, const std::vector<float>& more) {
    samples.insert(samples.end(), more.begin(), more.end());
    return samples;
}

Mistuning monitored(std::span<const float> samples, std::size_t block = 4096) {
    Decoder decoder{Hertz{tuning_rate}};
    TuningMonitor monitor{Hertz{tuning_rate}, {}};
    const auto on_span = [&](const ToneSpan& span) { monitor.add(span); };
    for (; !samples.empty(); samples = samples.subspan(std::min(block, samples.size()))) {
        monitor.process(samples.first(std::min(block, samples.size())), [&](std::span<const float> piece) {
            decoder.process(piece, {}, on_span);
            return decoder.command();
        });
    }
    decoder.finish(on_span);
    return monitor.finish();
}

bool draws_a_hint(std::span<const float> samples) {
    const Mistuning found = monitored(samples);
    return found.decoded || found.unread;
}

/// 0 if none was found.
double speed_of(std::span<const float> samples) {
    SpeedFinder finder{Hertz{tuning_rate}};
    finder.process(samples);
    const std::optional<Tuning> found = finder.finish();
    return found ? found->speed : 0;
}

Tuning required(const std::optional<Tuning>& tuning) {
    REQUIRE(tuning);
    return tuning.value_or(Tuning{});
}

} // namespace

TEST_CASE("The speed is found from -4% to +4%, on a busy line or from Normal alone") {
    // At 0 dB a Hann frame of 32 ms gives a frequency to about 0.2%, twice the Cramér–Rao bound, and the median of the
    // 20 or more that are usable here to 0.06%. The limits are four times that; on a clean line, the resolution shown.
    const auto [snr_db, error] = GENERATE(std::pair{40.0, 1e-4}, std::pair{10.0, 8e-4}, std::pair{0.0, 2.5e-3});
    for (int step = -40; step <= 40; ++step) {
        const double speed = 1 + step / 1000.0;
        const auto seed = static_cast<unsigned>(step + 100);
        for (const std::vector<Sent>& sent : {busy_line(seed), only_tone(Command::normal)}) {
            std::vector<float> samples = pitched(sent, speed);
            add_noise(samples, tuning_rate, snr_db, seed);
            CAPTURE(snr_db, sent.size());
            CHECK_THAT(speed_of(samples), WithinAbs(speed, error));
        }
    }
}

TEST_CASE("A line-up tone, or notes of a scale, give no speed and no hint") {
    for (const double hertz : {440.0, 997.0, 1000.0, 1004.0, 1020.0, 2000.0}) {
        CAPTURE(hertz);
        CHECK(speed_of(notes({hertz}, 10)) == 0);
        CHECK_FALSE(draws_a_hint(notes({hertz}, 10)));
    }
    // A minor third is within 0.9% of two of our steps, and a minor sixth within 0.7% of five.
    for (const double semitones : {3.0, 8.0}) {
        const double upper = 1000 * std::exp2(semitones / 12);
        CHECK_FALSE(monitored(notes({1000, upper, 1000, upper}, 1)).unread);
    }
    CHECK_FALSE(monitored(notes({620, 740, 1210, 830, 660}, 1.5)).unread); // one note is Normal, 3% high
    // Nor does a line-up tone hide the line that follows it.
    for (const double speed : {0.97, 1.03}) {
        const std::vector<float> tape =
            followed_by(notes({1000 * speed}, 30), pitched(random_commands(500, tuning_rate, 2), speed));
        CHECK_THAT(speed_of(tape), WithinAbs(speed, 1e-4));
        CHECK_THAT(required(monitored(tape).unread).speed, WithinAbs(speed, 1e-3));
    }
}

TEST_CASE("One tone that is not Normal gives the speed only if nothing better comes, and a hint only if it lasts") {
    const std::vector<float> advance = pitched(only_tone(Command::advance, 12), 1.03);
    CHECK_THAT(speed_of(advance), WithinAbs(1.03, 1e-4));
    CHECK_THAT(speed_of(followed_by(advance, pitched(busy_line(), 0.98))), WithinAbs(0.98, 1e-4));
    CHECK(required(monitored(advance).unread).commonest == Command::advance);
    CHECK_FALSE(draws_a_hint(pitched(only_tone(Command::advance, 4), 1.03)));
}

TEST_CASE("Every speed from 0.7% to 4% out draws a hint that gives it") {
    for (int step = 7; step <= 40; ++step) {
        for (const double speed : {1 - step / 1000.0, 1 + step / 1000.0}) {
            // Normal 0.7% high is nearer to the note D, so the decoder holds it back for 2.5 s.
            for (const std::vector<Sent>& sent : {busy_line(), only_tone(Command::normal, 3)}) {
                std::vector<float> samples = pitched(sent, speed);
                add_noise(samples, tuning_rate, 20, 3);
                const Mistuning found = monitored(samples);
                CAPTURE(speed, sent.size());
                CHECK_THAT(required(found.unread ? found.unread : found.decoded).speed, WithinAbs(speed, 1e-3));
            }
        }
    }
}

TEST_CASE("A tape at half or twice its speed, and a weak line, are recognised") {
    const std::vector<Sent> sent = in_sequence(
        {{Command::retard, 0.5}, {Command::normal, 1}, {Command::advance, 0.5}, {Command::normal, 0.5}}, tuning_rate);
    for (const double speed : {0.5, 2.0}) {
        CHECK_THAT(required(monitored(pitched(sent, speed)).unread).speed, WithinAbs(speed, 1e-3));
        CHECK(speed_of(pitched(sent, speed)) == 0);
    }
    for (const double level : {-53, -70, -100}) {
        const Tuning weak = required(monitored(pitched(busy_line(), 1, 0, level)).unread);
        CHECK_THAT(weak.weakest.value(), WithinAbs(level, 1));
        CHECK_THAT(weak.speed, WithinAbs(1, 1e-3));
    }
}

TEST_CASE("44.1 kHz taken for 48 kHz, or the reverse, is told from a ZVEI call") {
    for (const double ratio : {44.1 / 48, 48 / 44.1}) {
        for (const double shift : {-1.5, 0.0, 1.5}) {
            CAPTURE(ratio, shift);
            CHECK(required(monitored(pitched(busy_line(), ratio, shift)).decoded).mistaken_rate() == Approx(ratio));
        }
        CHECK(required(monitored(pitched(only_tone(Command::normal), ratio)).decoded).mistaken_rate() == Approx(ratio));
    }
    const std::vector<float> call = notes({0, 0, 1060, 1160, 1270, 1400, 1530, 0, 0}, 0.07);
    const Tuning zvei = required(monitored(call).decoded);
    CHECK_THAT(zvei.lowest, WithinAbs(1270 / tone_hertz(Command::colour_advance), 2e-4));
    CHECK_THAT(zvei.highest, WithinAbs(1400 / tone_hertz(Command::advance), 2e-4));
    CHECK_FALSE(zvei.mistaken_rate());
    // A call is found too where it is a small part of the recording.
    const Tuning late =
        required(monitored(followed_by(pitched(random_commands(1500, tuning_rate, 4), 1), call)).decoded);
    CHECK_THAT(static_cast<double>(late.start_sample.value_or(0)) / tuning_rate, WithinAbs(60.14, 0.01));
}

TEST_CASE("An ordinary line draws no hint, whatever its shift and noise") {
    for (const double snr_db : {40, 10, 0, -6}) {
        for (int shift = -5; shift <= 5; ++shift) {
            const auto seed = static_cast<unsigned>(shift + 10);
            for (const std::vector<Sent>& sent : {busy_line(seed), only_tone(Command::fast_retard)}) {
                std::vector<float> samples = pitched(sent, 1, shift);
                add_noise(samples, tuning_rate, snr_db, seed);
                CAPTURE(snr_db, shift, sent.size());
                CHECK_FALSE(draws_a_hint(samples));
            }
        }
    }
}

TEST_CASE("A hint does not depend on how the input is cut into blocks") {
    std::vector<float> samples = followed_by(pitched(only_tone(Command::normal), 1), pitched(busy_line(), 1.03));
    add_noise(samples, tuning_rate, 10, 5);
    const Tuning whole = required(monitored(samples, samples.size()).unread);
    for (const std::size_t block : {1U, 77U, 1000U}) {
        const Tuning cut = required(monitored(samples, block).unread);
        CHECK(cut.speed == whole.speed);
        CHECK(cut.start_sample == whole.start_sample);
    }
}

TEST_CASE("At another speed the analyser finds the same corrections, at the recording's positions") {
    constexpr double rate = 16000;
    std::vector<float> samples = synthesise(in_sequence({{Command::fast_advance, 10},
                                                         {Command::advance, 1},
                                                         {Command::normal, 9},
                                                         {Command::no_tone, 0.5},
                                                         {Command::normal, 30}},
                                                        rate),
                                            rate);
    const auto analysed = [&](double speed) {
        Analyser analyser{Hertz{rate * speed}, {}, speed};
        analyser.process(samples);
        return analyser.finish();
    };
    const Report plain = analysed(1);
    REQUIRE(plain.source.lock);
    for (const double speed : {0.5, 1.03, 2.0}) {
        CAPTURE(speed);
        const Report report = analysed(speed);
        CHECK(report.source.total.timing.value() == Approx(plain.source.total.timing.value()));
        CHECK(report.duration.value() == Approx(50.5 / speed));
        CHECK(report.source.lock.value_or(0_s).value() * speed == Approx(plain.source.lock.value_or(0_s).value()));
        REQUIRE(report.dropouts.count == 1);
        CHECK_THAT(report.dropouts.longest.start.value(), WithinAbs(20 / speed, 0.002));
        CHECK_THAT(report.dropouts.longest.duration.value(), WithinAbs(0.5 / speed, 0.002));
        CHECK(report.off_frequency.count == 0);
    }
}
