// Every option of the generator, on both sides of the comparator, against what the generator was told.

#include "tests/support/catch.hpp"

#include <natlock/video/comparison.hpp>
#include <natlock/video/generator.hpp>

#include <random>

namespace natlock::video {
namespace {

/// What the burst of a signal is, by the UN18/503's description.
enum class TrueBurst : std::uint8_t { none, steady, swinging, reversing };

struct DrawnSignal {
    GeneratorSettings settings;
    TrueBurst burst = TrueBurst::none;
};

DrawnSignal draw_signal(const LineStandard& standard, std::mt19937& random) {
    DrawnSignal signal{
        {standard, static_cast<Pattern>(random() % 3), levels_of_law(0.3 + 0.1 * static_cast<double>(random() % 22))}};
    if (!standard.colour) {
        return signal;
    }
    const ChrominanceSwitch channels =
        random() % 3 == 0 ? ChrominanceSwitch::on : static_cast<ChrominanceSwitch>(random() % 4);
    signal.settings.chrominance = channels;
    if (random() % 6 == 0) { // its subcarrier is not the standard's
        signal.settings.standard = with_colour(standard, modified_unit);
    } else if (channels == ChrominanceSwitch::r_minus_y) {
        signal.burst = standard.colour->v_switch ? TrueBurst::reversing : TrueBurst::none;
    } else if (channels != ChrominanceSwitch::off) {
        signal.burst =
            standard.colour->v_switch && channels == ChrominanceSwitch::on ? TrueBurst::swinging : TrueBurst::steady;
    }
    return signal;
}

Reading read_drawn(const DrawnSignal& signal, Hertz rate, Seconds timing, Degrees phase) {
    std::vector<float> volts(static_cast<std::size_t>(to_samples(picture_period, rate)));
    Generator generator{rate, signal.settings};
    generator.set_error(timing, phase);
    generator.process(volts);
    return read_picture(volts, rate);
}

} // namespace

TEST_CASE("whatever the generator is set to, each figure is right or is withheld") {
    const std::array standards{pal, pal, pal, ntsc, ntsc, with_colour(pal, std::nullopt), system_a};
    std::mt19937 random{14};
    const auto either_way = [&random] { return static_cast<double>(random()) / std::mt19937::max() - 0.5; };
    for (int trial = 0; trial < 120; ++trial) {
        const LineStandard& standard = standards[random() % standards.size()];
        const DrawnSignal local = draw_signal(standard, random);
        const DrawnSignal remote = draw_signal(standard, random);
        const Hertz rate = random() % 3 == 0 ? 4 * pal_subcarrier : 17_MHz + 7_MHz * either_way();
        const Seconds picture = standard.line_period() * standard.lines;
        const bool timed = random() % 2 == 0;
        const auto pictures = static_cast<int>(random() % 2);
        const Seconds timing = timed ? picture * pictures + 700_ns * either_way() : 200_ms * either_way();
        const Degrees phase = (random() % 2 == 0 ? 18_deg : 360_deg) * either_way();
        CAPTURE(trial, standard.name, rate, timing, phase, local.burst, remote.burst, local.settings.chrominance,
                remote.settings.chrominance);

        const Reading source = read_drawn(remote, rate, timing, phase);
        const Comparison found = SourceComparator{}.compare(read_drawn(local, rate, 0_s, 0_deg), source);
        const auto either_is = [&](TrueBurst kind) { return local.burst == kind || remote.burst == kind; };
        const int fields = local.burst == TrueBurst::swinging && remote.burst == TrueBurst::swinging ? 4 : 2;
        const bool has_phase = !either_is(TrueBurst::none) && !either_is(TrueBurst::reversing);
        const bool phased =
            has_phase && local.burst == remote.burst && abs(phase) < 10_deg && (fields == 2 || pictures == 0);

        CHECK(source.burst.has_value() == (remote.burst != TrueBurst::none));
        CHECK((source.burst && source.burst->reverses) == (remote.burst == TrueBurst::reversing));
        REQUIRE(found.error);
        CHECK(found.fields == fields);
        const Seconds sequence = picture * (fields / 2.0);
        CHECK(std::abs(std::remainder((found.error->timing_error - timing) / 1_ns, sequence / 1_ns)) < 1);
        CHECK(abs(found.error->timing_error) < sequence / 2 + 5_ns);
        CHECK(found.error->phase_error.has_value() == has_phase);
        CHECK(abs(shorter_way(found.error->phase_error.value_or(phase) - phase)) < 0.1_deg);
        CHECK(found.lamps.synchronous() == (timed && (remote.burst == TrueBurst::none || phased)));
    }
}

} // namespace natlock::video
