#include "sync_separator.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/video.hpp"

#include <natlock/coder/encoder.hpp>
#include <natlock/decoder/decoder.hpp>
#include <natlock/loop/source.hpp>
#include <natlock/video/comparison.hpp>
#include <natlock/video/generator.hpp>

using namespace natlock;
using namespace natlock::video;

namespace {

constexpr Hertz usual_rate = 4 * pal_subcarrier;
const LineStandard mono = with_colour(pal, std::nullopt);

/// A generator that is read a picture at a time.
class Feed {
public:
    explicit Feed(const LineStandard& standard = pal, Hertz rate = usual_rate, Pattern pattern = Pattern::bars)
        : generator_{rate, {standard, pattern}}, rate_{rate} {}

    std::vector<float> samples(Seconds timing = {}, Degrees phase = {}) {
        std::vector<float> volts(static_cast<std::size_t>(to_samples(picture_period, rate_)));
        generator_.set_error(timing, phase);
        generator_.process(volts);
        return volts;
    }

    Reading read(Seconds timing = {}, Degrees phase = {}) { return read_picture(samples(timing, phase), rate_); }

private:
    Generator generator_;
    Hertz rate_;
};

Comparison compare(const LineStandard& local, const LineStandard& remote, Seconds timing = {}, Degrees phase = {}) {
    return SourceComparator{}.compare(Feed{local}.read(), Feed{remote}.read(timing, phase));
}

LineStandard with_burst(Decibels level) {
    LineStandard standard = pal;
    standard.colour->burst = 0.3_V * amplitude_ratio(level);
    return standard;
}

LineStandard with_syncs(Decibels level) {
    LineStandard standard = pal;
    standard.sync = 0.3_V * amplitude_ratio(level);
    return standard;
}

} // namespace

TEST_CASE("timing and phase are measured over the whole range, on every standard and at any rate") {
    const LineStandard* standard = GENERATE(&pal, &mono, &ntsc, &system_a);
    const Hertz rate = GENERATE(13.5_MHz, usual_rate, 28.636363_MHz);
    const Seconds sequence = standard->line_period() * standard->lines * (standard == &pal ? 2 : 1);
    Feed local{*standard, rate};
    Feed remote{*standard, rate, Pattern::staircase};
    std::mt19937 random{589};
    std::uniform_real_distribution<double> anywhere{-0.5, 0.5};
    for (int trial = 0; trial < 12; ++trial) {
        const double near_end = trial == 0 ? 0.5 - 1e-6 : -0.5 + 1e-6;
        const Seconds timing = sequence * (trial < 2 ? near_end : anywhere(random) / (trial < 5 ? 1e5 : 1));
        const Degrees phase = 359_deg * anywhere(random);
        CAPTURE(standard->name, rate, timing, phase);
        // Whole sequences more or less make no difference.
        const Comparison found =
            SourceComparator{}.compare(local.read(), remote.read(timing + sequence * (trial - 5), phase));
        REQUIRE(found.error);
        CHECK(abs(found.error->timing_error - timing) < 1_ns);
        CHECK(found.fields == (standard == &pal ? 4 : 2));
        REQUIRE(found.error->phase_error.has_value() == standard->colour.has_value());
        CHECK(abs(found.error->phase_error.value_or(phase) - phase) < 0.05_deg);
    }
}

TEST_CASE("the command follows the table of tones") {
    const auto [timing, phase, command] = GENERATE(table<Seconds, Degrees, Command>({
        {-39.9_ms, 0_deg, Command::fast_retard},
        {-12.01_us, 0_deg, Command::fast_retard},
        {-11.99_us, 90_deg, Command::retard},
        {-52_ns, 90_deg, Command::retard},
        {-48_ns, -1.4_deg, Command::colour_retard},
        {48_ns, -1.2_deg, Command::normal},
        {0_ns, 1.4_deg, Command::colour_advance},
        {52_ns, -90_deg, Command::advance},
        {64_us, 0_deg, Command::fast_advance},
        {40_ms, 0_deg, Command::fast_advance},
        {41_ms, 0_deg, Command::fast_retard},
    }));
    CAPTURE(timing, phase);
    CHECK(compare(pal, pal, timing, phase).command == command);
}

TEST_CASE("the separator jitters by under 50 ns with all of its stated distortions at once") {
    const LineStandard* standard = GENERATE(&pal, &ntsc, &system_a);
    const double gain = GENERATE(0.5, 1.0, 2.0);
    const Pattern pattern = GENERATE(Pattern::bars, Pattern::black);
    CAPTURE(standard->name, gain);
    const Hertz rate = 13.5_MHz; // where the noise is densest
    const Seconds timing = 7.0000123_ms;
    const std::vector<float> clean = Feed{*standard, rate, pattern}.samples(timing, 30_deg);
    const std::vector<float> volts = test::distorted(clean, rate, gain, static_cast<unsigned>(4 * gain));

    // Every pulse of the mixed syncs is found, and nothing else, each where the generator was told to put it.
    const std::vector<SyncPulse> pulses = separate_syncs(volts, rate);
    CHECK(pulses.size() == separate_syncs(clean, rate).size());
    double squares = 0;
    for (const SyncPulse& pulse : pulses) {
        const double error = std::remainder((pulse.start - timing).value(), standard->line_period().value() / 2);
        CHECK(abs(Seconds{error}) < 50_ns);
        squares += error * error;
    }
    CHECK(Seconds{std::sqrt(squares / static_cast<double>(pulses.size()))} < 15_ns);

    const Comparison found = SourceComparator{}.compare(Feed{*standard, rate}.read(), read_picture(volts, rate));
    REQUIRE(found.error);
    CHECK(abs(found.error->timing_error - timing) < 10_ns);
    CHECK(found.lamps.colour == standard->colour.has_value());
    CHECK(abs(found.error->phase_error.value_or(30_deg) - 30_deg) < 0.5_deg);
}

TEST_CASE("the oscillator follows a subcarrier that is off frequency") {
    // Sampled by one clock that is off frequency, a delay is still a delay.
    const double clock = GENERATE(1 - 600e-6, 1 + 30e-6, 1 + 600e-6);
    const LineStandard* standard = GENERATE(&pal, &ntsc);
    const Hertz true_rate = usual_rate * clock;
    const Comparison found =
        SourceComparator{}.compare(read_picture(Feed{*standard, true_rate}.samples(), usual_rate),
                                   read_picture(Feed{*standard, true_rate}.samples(11_ms, -100_deg), usual_rate));
    REQUIRE((found.error && found.error->phase_error));
    CHECK(abs(found.error->timing_error - 11_ms * clock) < 1_ns);
    CHECK(abs(*found.error->phase_error + 100_deg) < 0.1_deg);
}

TEST_CASE("the lamps lock and hold at their limits") {
    Feed local;
    SourceComparator comparator;
    SECTION("Timed") {
        Feed remote;
        for (const auto& [timing, lit] : {std::pair{410_ns, false},
                                          {-400_ns, true},
                                          {600_ns, true},
                                          {-610_ns, false},
                                          {500_ns, false},
                                          {400_ns, true}}) {
            CHECK(comparator.compare(local.read(), remote.read(timing)).lamps == Lamps{true, lit, true, true});
        }
    }
    SECTION("Phased") {
        Feed remote;
        for (const auto& [phase, lit] : {std::pair{10.3_deg, false},
                                         {-10_deg, true},
                                         {12_deg, true},
                                         {-12.3_deg, false},
                                         {11_deg, false},
                                         {180_deg, false},
                                         {10_deg, true}}) {
            CHECK(comparator.compare(local.read(), remote.read(0_s, phase)).lamps == Lamps{true, true, true, lit});
        }
    }
    SECTION("Colour") {
        const Reading reference = local.read();
        for (const auto& [level, lit] :
             {std::pair{-6.3_dB, false}, {-6_dB, true}, {-7_dB, true}, {-7.3_dB, false}, {-6.5_dB, false}}) {
            CHECK(comparator.compare(reference, Feed{with_burst(level)}.read()).lamps == Lamps{true, true, lit, lit});
        }
    }
    SECTION("Pulses") {
        CHECK(compare(pal, with_syncs(-10_dB)).lamps == Lamps{true, true, true, true});
        CHECK(compare(pal, with_syncs(-10.3_dB), 1_us).lamps == Lamps{});
        CHECK(compare(pal, with_syncs(-10.3_dB), 1_us).command == Command::normal);
    }
}

TEST_CASE("the verdict is that of the PA1M/544") {
    CHECK(SourceComparator{}.compare(Feed{}.read(), {}).lamps.synchronous());
    CHECK_FALSE(compare(pal, mono, 1_us).lamps.synchronous());
    CHECK(compare(pal, mono).lamps.synchronous());
    CHECK_FALSE(compare(pal, pal, 0_s, 20_deg).lamps.synchronous());
    CHECK_FALSE(compare(pal, pal, 1_us).lamps.synchronous());
    CHECK(compare(pal, pal).lamps.synchronous());
    CHECK(compare(ntsc, ntsc).lamps == Lamps{true, true, true, true});
    CHECK(compare(system_a, system_a).lamps == Lamps{true, true, false, false});
    // A picture out, the syncs coincide but the V-axis switch is reversed.
    CHECK(compare(pal, pal, 40_ms).lamps == Lamps{true, true, true, false});
    CHECK(compare(mono, pal).lamps == Lamps{true, true, true, false});
}

TEST_CASE("without a burst on either side, two fields are compared") {
    for (const Comparison& found : {compare(pal, mono, 30_ms), compare(mono, pal, 30_ms, 50_deg)}) {
        REQUIRE(found.error);
        CHECK(abs(found.error->timing_error + 10_ms) < 1_ns);
        CHECK_FALSE(found.error->phase_error);
        CHECK(found.command == Command::fast_retard);
    }
    CHECK(compare(pal, mono, 40_ms).command == Command::normal);
}

TEST_CASE("nothing that lacks matching syncs becomes a correction") {
    const Reading local = Feed{}.read();
    std::vector<float> picture = Feed{}.samples(5_us);
    SECTION("silence") {
        std::fill(picture.begin(), picture.end(), 0.0F);
    }
    SECTION("noise and hum") {
        picture = test::distorted(std::vector<float>(picture.size()), usual_rate, 8, 1);
    }
    SECTION("a picture with its syncs cut off") {
        std::replace_if(
            picture.begin(), picture.end(), [](float volts) { return volts < 0; }, 0.0F);
    }
    SECTION("a picture upside down") {
        std::transform(picture.begin(), picture.end(), picture.begin(), std::negate{});
    }
    SECTION("not numbers") {
        std::fill(picture.begin(), picture.end(), std::nanf(""));
    }
    SECTION("another standard") {
        picture = Feed{ntsc}.samples(5_us);
    }
    const Comparison found = SourceComparator{}.compare(local, read_picture(picture, usual_rate));
    CHECK_FALSE(found.error);
    CHECK(found.command == Command::normal);
    CHECK_FALSE(found.lamps.timed);
}

TEST_CASE("a cut or a dropout within a picture does not mix two timings") {
    const Reading local = Feed{}.read();
    std::vector<float> picture = Feed{}.samples(3_ms, 20_deg);
    SECTION("a cut") {
        const std::vector<float> other = Feed{}.samples(-9.01_ms, -120_deg);
        std::copy_n(other.begin(), 200'000, picture.begin());
    }
    SECTION("a jump of the subcarrier alone") {
        const std::vector<float> other = Feed{}.samples(3_ms, 20_deg + GENERATE(4_deg, -97_deg, 180_deg));
        const std::ptrdiff_t length = GENERATE(9'000, 330'000);
        std::copy_n(other.begin(), length, picture.begin());
    }
    SECTION("a late cut to the other half of the PAL sequence") {
        const std::vector<float> other = Feed{}.samples(43_ms, 20_deg);
        std::copy_n(other.rbegin(), 250'000, picture.rbegin());
    }
    SECTION("a dropout") {
        std::fill_n(picture.begin() + 300'300, 20'000, 0.0F);
    }
    const Comparison found = SourceComparator{}.compare(local, read_picture(picture, usual_rate));
    REQUIRE((found.error && found.error->phase_error));
    CHECK(abs(found.error->timing_error - 3_ms) < 10_ns);
    CHECK(abs(*found.error->phase_error - 20_deg) < 0.5_deg);
}

TEST_CASE("the loop locks through real waveforms: generate, compare, encode, decode, drive") {
    const double sign = GENERATE(1, -1);
    const Hertz audio_rate = 48_kHz;
    Source source{{.timing_error = 400_ns * sign, .phase_error = -20_deg * sign}};
    Feed local;
    Feed remote;
    SourceComparator comparator;
    Encoder encoder{audio_rate};
    Decoder decoder{audio_rate};
    std::vector<float> tone(static_cast<std::size_t>(to_samples(picture_period, audio_rate)));

    Command heard = Command::no_tone;
    std::vector<Command> story;
    Comparison last;
    int pictures_at_rest = 0;
    for (int picture = 0; picture < 80; ++picture) {
        last = comparator.compare(local.read(), remote.read(source.timing_error(), source.phase_error()));
        encoder.select(last.command);
        encoder.process(tone);
        decoder.process(tone, [&](const ToneChange& change) { story.push_back(heard = change.command); });
        source.run(heard, picture_period);
        const bool locked = abs(source.timing_error()) <= 68_ns && abs(source.phase_error()) <= 2.8_deg;
        pictures_at_rest = locked ? pictures_at_rest + 1 : 0;
    }
    // 20 steps of 18 ns and 13 of 1.5° are needed, at one a picture.
    CHECK(pictures_at_rest >= 80 - 36);
    CHECK(last.lamps == Lamps{true, true, true, true});
    story.resize(3);
    CHECK(story == std::vector{sign > 0 ? Command::advance : Command::retard,
                               sign > 0 ? Command::colour_retard : Command::colour_advance, Command::normal});
}
