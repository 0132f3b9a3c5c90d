#include "chrominance_unit.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/video.hpp"

#include <natlock/video/generator.hpp>

#include <set>

using namespace natlock;
using namespace natlock::video;
using test::angle_between;
using test::Waveform;

namespace {

constexpr Hertz fine_rate = 54_MHz;

Waveform generate(const GeneratorSettings& settings, Seconds length, Seconds timing = {}, Degrees phase = {},
                  Hertz rate = fine_rate) {
    Generator generator{rate, settings};
    generator.set_error(timing, phase);
    Waveform wave{std::vector<float>(static_cast<std::size_t>(length * rate)), rate};
    generator.process(wave.volts);
    return wave;
}

/// The middle of one of the equal columns of a 625-line picture, on a line counted from 0.
std::complex<double> bar(const Waveform& wave, int line, int column, Hertz subcarrier = pal_subcarrier) {
    const Seconds middle = 64_us * line + 10.4_us + 6.5_us * (column + 0.5);
    return wave.phasor(middle - 2_us, middle + 2_us, subcarrier);
}

std::complex<double> burst(const Waveform& wave, int line, Hertz subcarrier = pal_subcarrier) {
    return wave.phasor(64_us * line + 6_us, 64_us * line + 7.5_us, subcarrier);
}

double worst_error(const StepLevels& levels, const StepLevels& wanted) {
    double worst = 0;
    for (std::size_t step = 0; step < step_count; ++step) {
        worst = std::max(worst, std::abs(levels[step] - wanted[step]));
    }
    return worst;
}

bool is_e24(double value) {
    const std::set<long> series{10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30,
                                33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91};
    const double digits = value / std::pow(10, std::floor(std::log10(value)) - 1);
    return std::abs(digits - std::round(digits)) < 1e-9 && series.contains(std::lround(digits));
}

} // namespace

TEST_CASE("625-line mixed syncs have the pulses of BT.470") {
    const Waveform wave = generate({with_colour(pal, std::nullopt)}, 40.1_ms, 32_us);
    for (int half = 0; half < 1250; ++half) {
        const double line = 1 + half / 2.0;
        const auto within = [line](double first, double last) { return line >= first && line <= last; };
        const bool broad = within(1, 3) || within(313.5, 315.5);
        const bool equalising = within(3.5, 5.5) || within(311, 313) || within(316, 318) || within(623.5, 625.5);
        const Seconds width = broad ? 27.3_us : equalising ? 2.35_us : half % 2 == 0 ? 4.7_us : 0_us;
        const Seconds start = 32_us * (half + 1);
        const std::vector<Seconds> edges = wave.crossings(start - 1_us, start + 31_us, -0.15);
        CAPTURE(line);
        REQUIRE(edges.size() == (width > 0_s ? 2 : 0));
        if (!edges.empty()) {
            CHECK(abs(edges[0] - start) < 1_ns);
            CHECK(abs(edges[1] - start - width) < 1_ns);
        }
    }
}

TEST_CASE("the burst is blanked in the four-field sequence, and starts and ends each field at 135 degrees") {
    const Waveform wave = generate({.pattern = Pattern::black}, 80.1_ms, 40_ms, 0_deg, 4 * pal_subcarrier);
    const std::complex<double> mean = burst(wave, 100) + burst(wave, 101);
    for (int line = 1; line <= 1250; ++line) { // late by a picture, so field 1 comes first
        const auto within = [line](int first, int last) { return line >= first && line <= last; };
        const bool blanked = within(1, 6) || within(310, 318) || within(622, 625 + 5) || within(625 + 311, 625 + 319) ||
                             within(625 + 623, 1250);
        const std::complex<double> found = burst(wave, line - 1);
        CAPTURE(line);
        CHECK_THAT(std::abs(found), WithinAbs(blanked ? 0 : 0.15, 0.003));
        if (!blanked) {
            CHECK(abs(180_deg + angle_between(found, mean) - (line % 2 == 1 ? 135_deg : 225_deg)) < 0.5_deg);
        }
    }
}

TEST_CASE("the colour bars have the standard's amplitudes and phases") {
    struct Bar {
        double luminance;
        double peak_to_peak;
        Degrees phase;
    };
    // The published figures for 100/0/75/0 PAL bars.
    const std::array<Bar, 6> bars{{{0.465, 0.470, 167.1_deg},
                                   {0.368, 0.664, 283.5_deg},
                                   {0.308, 0.620, 240.7_deg},
                                   {0.217, 0.620, 60.7_deg},
                                   {0.157, 0.664, 103.5_deg},
                                   {0.060, 0.470, 347.1_deg}}};
    const Waveform wave = generate({}, 7_ms, 40_ms);
    const std::complex<double> u_axis = -(burst(wave, 100) + burst(wave, 101));
    for (int column = 1; const Bar& expected : bars) {
        CAPTURE(column);
        const Seconds middle = 6400_us + 10.4_us + 6.5_us * (column + 0.5);
        CHECK_THAT(wave.level(middle - 2_us, middle + 2_us), WithinAbs(expected.luminance, 0.001));
        for (const int line : {100, 101}) {
            const double phase = to_radians(line == 100 ? expected.phase : -expected.phase);
            CHECK_THAT(2 * std::abs(bar(wave, line, column)), WithinRel(expected.peak_to_peak, 0.003));
            CHECK(abs(angle_between(bar(wave, line, column), u_axis * std::polar(1.0, phase))) < 0.2_deg);
        }
        ++column;
    }
    CHECK(std::abs(bar(wave, 100, 0)) < 1e-4); // white balance
}

TEST_CASE("the chrominance filter has the manual's response and linear phase") {
    const Seconds interval = 10_ns;
    std::vector<Rgb> impulse(401);
    impulse[200].blue = 1;
    const std::vector<Chroma> output =
        ChrominanceUnit{*pal.colour, ChrominanceSwitch::on, interval}.process(impulse, std::vector<double>(401));
    const auto response = [&](Hertz frequency) {
        std::complex<double> sum;
        for (int i = -200; const Chroma& sample : output) {
            sum += std::polar(1.0, -two_pi * (frequency * interval) * i++) * sample.real();
        }
        return sum / (0.493 * 0.886);
    };
    for (const auto& [frequency, gain] : {std::pair{0_MHz, 0.0}, {1.2_MHz, -2.0}, {3_MHz, -20.0}, {4_MHz, -35.0}}) {
        CHECK_THAT(from_amplitude_ratio(response(frequency).real()).value(), WithinAbs(gain, 0.01 - gain / 50));
        CHECK(std::abs(response(frequency).imag()) < 1e-9);
    }
}

TEST_CASE("the channel switch removes either channel, with its share of the burst") {
    const auto with = [](ChrominanceSwitch channels) { return generate({.chrominance = channels}, 7_ms); };
    const Waveform both = with(ChrominanceSwitch::on);
    const Waveform u = with(ChrominanceSwitch::b_minus_y);
    const Waveform v = with(ChrominanceSwitch::r_minus_y);
    // Red at 75%: 0.525 V × 0.493 × 0.299 on U, and 1.78 times that gain × 0.701 on V.
    CHECK_THAT(std::abs(bar(u, 100, 5)), WithinRel(0.525 * 0.493 * 0.299, 0.005));
    CHECK_THAT(std::abs(bar(v, 100, 5)), WithinRel(0.525 * 0.493 * 1.78 * 0.701, 0.005));
    CHECK(std::abs(bar(u, 100, 5) - bar(u, 101, 5)) < 0.001);
    CHECK(std::abs(bar(v, 100, 5) + bar(v, 101, 5)) < 0.001);
    CHECK_THAT(std::abs(burst(u, 100)), WithinRel(0.15 / std::sqrt(2), 0.01));
    CHECK(std::abs(burst(u, 100) + burst(v, 100) - burst(both, 100)) < 0.001);
    CHECK(with(ChrominanceSwitch::off).volts == generate({with_colour(pal, std::nullopt)}, 7_ms).volts);
}

TEST_CASE("the modified unit has no alternation, and a 0.7 V burst of about 20 cycles on B-Y") {
    const Waveform wave = generate({with_colour(pal, modified_unit)}, 7_ms);
    CHECK_THAT(2 * std::abs(burst(wave, 100, 4.5_MHz)), WithinRel(0.7, 0.01));
    CHECK(std::abs(burst(wave, 100, 4.5_MHz) - burst(wave, 101, 4.5_MHz)) < 0.002);
    for (const int line : {100, 101}) {
        CHECK(abs(angle_between(bar(wave, line, 5, 4.5_MHz), -burst(wave, line, 4.5_MHz)) - 103.5_deg) < 0.3_deg);
    }
    CHECK_THAT(static_cast<double>(wave.crossings(6404.8_us, 6410_us, 0.175).size()) / 2, WithinAbs(20, 1));
}

TEST_CASE("timing and phase errors are finer than a sample, and neither moves the other") {
    const auto [timing, phase] =
        GENERATE(std::pair{3_ns, 0_deg}, std::pair{0_ns, 0.4_deg}, std::pair{-131_ns, -77_deg});
    const Waveform datum = generate({}, 7_ms);
    const Waveform moved = generate({}, 7_ms, timing, phase);
    CHECK(abs(moved.crossings(6399_us, 6401_us, -0.15).at(0) - 6400_us - timing) < 0.1_ns);
    CHECK(abs(angle_between(bar(datum, 100, 2), bar(moved, 100, 2)) - phase) < 0.02_deg);
}

TEST_CASE("the video does not depend on the block size") {
    const Waveform whole = generate({}, 3_ms, 17.3_us, 12_deg, 4 * pal_subcarrier);
    Generator generator{whole.rate};
    generator.set_error(17.3_us, 12_deg);
    std::vector<float> cut(whole.volts.size());
    for (std::size_t done = 0, size = 1; done < cut.size(); done += size, size = size * 7 % 1999) {
        generator.process(std::span{cut}.subspan(done, std::min(size, cut.size() - done)));
    }
    CHECK(cut == whole.volts);
}

TEST_CASE("the staircase has its levels on every standard") {
    const LineStandard* standard = GENERATE(&pal, &ntsc, &system_a);
    const double law = GENERATE(0.3, 1.0, 2.5);
    const Waveform wave = generate({*standard, Pattern::staircase, levels_of_law(law)}, 6_ms);
    const Seconds width = (standard->line_period() - standard->front_porch - standard->picture_start) / 10;
    for (int step = 1; step <= 10; ++step) {
        const Seconds end = standard->line_period() * 50 + standard->picture_start + width * step;
        CHECK_THAT(wave.level(end - width + 0.5_us, end - 0.5_us) / standard->white.value(),
                   WithinAbs(std::pow(step / 10.0, law), 0.001));
    }
}

TEST_CASE("the manual's boards give their printed levels, and ours do as well or better") {
    struct Printed {
        Board board;
        StepLevels levels;
    };
    const Printed printed = GENERATE(
        Printed{{{3.9, 5.6, 5.6, 5.1, 6.2, 7.5, 10, 20, 36, 15}, 180}, {10, 21.5, 35, 50, 63, 75, 84, 89, 92, 100}},
        Printed{{{1.3, 5.1, 8.2, 10, 12, 16, 18, 20, 24, 27}, {}},
                {39.8, 52.5, 61.8, 69.3, 75.8, 81.5, 86.7, 91.5, 95.9, 100}},
        Printed{{{10, 43, 22, 15, 11, 8.2, 7.5, 6.2, 5.6, 4.7}, {}},
                {0.3, 1.8, 4.9, 10.1, 17.7, 27.9, 41.0, 57.2, 76.8, 100}});
    const double theirs = worst_error(levels_of_board(printed.board, printed.levels[0]), printed.levels);
    const double ours = worst_error(design_board(printed.levels).levels, printed.levels);
    CAPTURE(theirs, ours);
    CHECK(theirs < 1);
    CHECK(ours <= theirs);
}

TEST_CASE("the circuit arithmetic gives the currents of the manual's Tables 1 and 3") {
    const Board example{{3.9, 5.6, 5.6, 5.1, 6.2, 7.5, 10, 20, 36, 15}, 180};
    CHECK(worst_error(levels_of_board(example, 10), {10, 21.7, 34.4, 49.5, 62.9, 74.7, 84.1, 89.1, 92, 100}) < 0.1);
    const Board linear{{3.9, 6.57, 7.14, 7.71, 8.29, 8.86, 9.43, 10.0, 10.57, 11.14}, {}};
    CHECK(worst_error(levels_of_board(linear, 10), {10, 20, 30, 40, 50, 60, 70, 80, 90, 100}) < 1e-9);
}

TEST_CASE("every law, and any allowed levels, get an E24 board within 1%") {
    std::vector<StepLevels> cases{{0, 0, 0, 0, 0, 0, 0, 0, 50, 100}, {50, 100, 100, 100, 100, 100, 100, 100, 100, 100}};
    for (int hundredths = 30; hundredths <= 250; ++hundredths) {
        cases.push_back(levels_of_law(hundredths / 100.0));
    }
    std::mt19937 random{509};
    while (cases.size() < 2000) {
        StepLevels levels{};
        for (double level = 0; double& step : levels) {
            step = level = std::min(100.0, level + (random() % 3 == 0 ? 0 : static_cast<double>(random() % 501) / 10));
        }
        std::rotate(levels.begin(), levels.end() - 1, levels.end());
        levels.front() = 0;
        if (levels.back() == 100) {
            cases.push_back(levels);
        }
    }
    for (const StepLevels& wanted : cases) {
        CAPTURE(wanted);
        const BoardDesign design = design_board(wanted);
        CHECK(worst_error(design.levels, wanted) <= 1);
        CHECK(is_e24(design.board.trim_kilohms.value_or(1)));
        for (std::size_t step = 0; step < step_count; ++step) {
            CHECK(is_e24(design.board.kilohms[step].value_or(1)));
            if (step > 0 && wanted[step] == wanted[step - 1]) {
                CHECK(design.levels[step] == design.levels[step - 1]);
            }
        }
    }
}

TEST_CASE("levels that the generator cannot make are refused with the reason") {
    const auto check = [](const std::vector<double>& levels) { checked_levels(levels); };
    CHECK_THROWS_WITH(check({10, 20, 100}), ContainsSubstring("ten levels, not 3"));
    CHECK_THROWS_WITH(check({10, 20, 30, 29, 50, 60, 70, 80, 90, 100}), ContainsSubstring("cannot descend"));
    CHECK_THROWS_WITH(check({1, 2, 3, 54, 55, 60, 70, 80, 90, 100}),
                      ContainsSubstring("level 4 (54%) is a rise of 51%"));
    CHECK_THROWS_WITH(check({10, 20, 30, 40, 50, 60, 70, 80, 90, 95}), ContainsSubstring("must be 100%"));
    CHECK_THROWS_WITH(check({-1, 20, 30, 40, 50, 60, 70, 80, 90, 100}), ContainsSubstring("outside"));
    CHECK_THROWS_WITH(levels_of_law(0.29), ContainsSubstring("0.3 to 2.5"));
    CHECK_THROWS_WITH(levels_of_law(2.51), ContainsSubstring("0.3 to 2.5"));
    CHECK_THROWS_WITH(Generator{13_MHz}, ContainsSubstring("13.5"));
}
