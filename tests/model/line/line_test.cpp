#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"
#include "tests/support/tone_signal.hpp"

#include <natlock/line/line.hpp>

#include <algorithm>
#include <limits>
#include <numeric>
#include <random>

using namespace natlock;
using namespace natlock::test;

namespace {

const double lowest_hz = tone_hertz(Command::fast_retard);
const double normal_hz = tone_hertz(Command::normal);
const double highest_hz = tone_hertz(Command::test);
const double tone_peak = std::pow(10, -18.0 / 20);

std::vector<float> through(const LineSettings& settings, double rate, std::vector<float> samples) {
    Line{Hertz{rate}, settings}.process(samples);
    return samples;
}

std::vector<float> silence(double seconds, double rate) {
    return std::vector<float>(static_cast<std::size_t>(seconds * rate));
}

ImpulseResponse response_of(const LineSettings& settings, double rate) {
    return impulse_response(Line{Hertz{rate}, settings}, rate, 0.2);
}

/// The insertion gain of a pair of 168 Ω, 0.6 mH and 50 nF a kilometre between 600 Ω, by the telegrapher's equations.
double cable_gain_db(double km, double hertz) {
    const std::complex<double> series{168, turn_radians * hertz * 0.6e-3};
    const std::complex<double> shunt{0, turn_radians * hertz * 50e-9};
    const std::complex<double> angle = std::sqrt(series * shunt) * km;
    const std::complex<double> impedance = std::sqrt(series / shunt) / 600.0;
    return -decibels(std::abs(std::cosh(angle) + std::sinh(angle) * (impedance + 1.0 / impedance) / 2.0));
}

/// A count of random events is within four standard deviations of its mean.
auto near_count(double mean) {
    return WithinAbs(mean, 4 * std::sqrt(mean));
}

const LineSettings everything{.loss = 3_dB,
                              .tilt = 5_dB,
                              .cable = Kilometres{4},
                              .low_cut = 300_Hz,
                              .high_cut = 3400_Hz,
                              .group_delay = 1_ms,
                              .delay = 7_ms,
                              .echo = -20_dB,
                              .shift = 3_Hz,
                              .clock_offset = 9000_ppm,
                              .signal_to_noise = 20_dB,
                              .hum = -20_dB,
                              .clicks = PerMinute{300},
                              .phase_hits = PerMinute{300},
                              .dropouts = PerMinute{60},
                              .clip = -20_dBFS,
                              .whistle = -10_dB,
                              .room_decay = 0.3_s,
                              .wow = 5000_ppm};

} // namespace

TEST_CASE("the clean line is a piece of wire") {
    const std::vector<float> sent = sine_wave(normal_hz, 48000, 0.2);
    CHECK(line_presets().front().name == "clean");
    CHECK((through(line_presets().front().settings, 48000, sent) == sent));
}

TEST_CASE("loss, tilt and group delay are as set, at any rate") {
    const double rate = GENERATE(8000, 11025, 48000, 192000);
    CAPTURE(rate);
    for (const double loss : {-20.0, 6.0, 60.0}) {
        CHECK_THAT(response_of({.loss = Decibels{loss}}, rate).gain_db(3000), WithinAbs(-loss, 0.001));
    }
    for (const double tilt : {-24.0, -6.0, 1.0, 15.0, 24.0}) {
        const ImpulseResponse line = response_of({.tilt = Decibels{tilt}}, rate);
        const ImpulseResponse at_48_khz = response_of({.tilt = Decibels{tilt}}, 48000);
        CHECK_THAT(line.gain_db(lowest_hz) - line.gain_db(highest_hz), WithinAbs(tilt, 0.01));
        CHECK_THAT(line.gain_db(normal_hz), WithinAbs(0, 0.01));
        for (const Command tone : all_tones) {
            const double straight = -tilt * std::log(tone_hertz(tone) / normal_hz) / std::log(highest_hz / lowest_hz);
            CHECK_THAT(line.gain_db(tone_hertz(tone)), WithinAbs(straight, 0.02 * std::abs(tilt)));
            CHECK_THAT(line.gain_db(tone_hertz(tone)), WithinAbs(at_48_khz.gain_db(tone_hertz(tone)), 0.1));
        }
    }
    for (const double spread : {0.2, 1.0, 5.0}) {
        const ImpulseResponse line = response_of({.group_delay = 1_ms * spread}, rate);
        CHECK_THAT(line.delay_ms(lowest_hz) - line.delay_ms(highest_hz), WithinAbs(spread, 0.005));
        CHECK_THAT(line.gain_db(lowest_hz), WithinAbs(0, 0.001));
    }
}

TEST_CASE("band limits are fourth-order Butterworth filters") {
    const double rate = GENERATE(8000, 48000, 192000);
    const ImpulseResponse line = response_of({.low_cut = 300_Hz, .high_cut = 3400_Hz}, rate);
    for (const double hertz : {100.0, 300.0, 1000.0, 3000.0, 3400.0, 3800.0}) {
        const auto over = [&](double cut) {
            return std::tan(std::numbers::pi * hertz / rate) / std::tan(std::numbers::pi * cut / rate);
        };
        const double power = (1 + std::pow(over(300), -8)) * (1 + std::pow(over(3400), 8));
        CHECK_THAT(line.gain_db(hertz), WithinAbs(-10 * std::log10(power), 0.01));
    }
}

TEST_CASE("cable loss follows the telegrapher's equations") {
    const double rate = GENERATE(8000, 48000);
    const double km = GENERATE(0.1, 1, 5, 15, 30);
    const ImpulseResponse line = response_of({.cable = Kilometres{km}}, rate);
    CAPTURE(rate, km);
    for (const Command tone : all_tones) {
        CHECK_THAT(line.gain_db(tone_hertz(tone)), WithinAbs(cable_gain_db(km, tone_hertz(tone)), 0.2));
    }
    CHECK_THAT(line.gain_db(300), WithinAbs(cable_gain_db(km, 300), 0.5));
    CHECK_THAT(line.gain_db(3000), WithinAbs(cable_gain_db(km, 3000), 1.5) || WithinRel(cable_gain_db(km, 3000), 0.1));
}

TEST_CASE("delay and echo arrive on their samples") {
    std::vector<float> expected(9600);
    expected[720] = 1;
    expected[720 + 1440] = 0.1F;
    CHECK((response_of({.delay = 15_ms, .echo = -20_dB, .echo_delay = 30_ms}, 48000).samples == expected));
}

TEST_CASE("the shifter's own delay comes out of the delay asked for") {
    for (const double ms : {0.0, 1.0, 4.0, 15.0}) {
        const LineSettings settings{.delay = 1_ms * ms, .shift = 0.001_Hz};
        const double latency_ms = static_cast<double>(Line{48_kHz, settings}.latency()) / 48;
        CHECK(latency_ms == std::max(0.0, 4 - ms));
        CHECK_THAT(response_of(settings, 48000).delay_ms(normal_hz), WithinAbs(ms + latency_ms, 0.01));
    }
}

TEST_CASE("a shift adds to each frequency, and a clock offset scales it") {
    const double rate = GENERATE(8000, 44100);
    const double hertz = GENERATE(300, 1173, 3000);
    const double shift = GENERATE(-50, 0, 5);
    const double ppm = GENERATE(-200, 0, 5000);
    CAPTURE(rate, hertz, shift, ppm);
    const std::vector<float> heard =
        through({.shift = Hertz{shift}, .clock_offset = 1_ppm * ppm}, rate, sine_wave(hertz, rate, 1.1));
    const double expected = hertz * (1 + ppm * 1e-6) + shift;
    const auto half = static_cast<std::size_t>(rate / 2);
    const std::span first = std::span{heard}.last(2 * half).first(half);
    const std::complex<double> turned = sine_in(std::span{heard}.last(half), expected, rate) /
                                        sine_in(first, expected, rate) / std::polar(1.0, turn_radians * expected / 2);
    CHECK_THAT(std::arg(turned) / turn_radians * 2, WithinAbs(0, 0.001)); // hertz
    CHECK_THAT(level_dbfs(first, expected, rate), WithinAbs(-18, 0.02));
    if (shift == -50) {
        CHECK(level_dbfs(first, expected + 100, rate) < -18 - 60);
    }
}

TEST_CASE("noise is set against the tone as it arrives, from 300 to 3400 Hz") {
    const double rate = GENERATE(8000, 16000, 48000, 96000);
    const std::vector<float> noise =
        through({.level = -12_dBFS, .loss = 10_dB, .signal_to_noise = 20_dB}, rate, silence(5, rate));
    // Each 10 ms has a bin every 100 Hz, whose power is 2 |X|² / N².
    const auto size = static_cast<std::size_t>(rate / 100);
    double power = 0;
    for (std::size_t at = 0; at < noise.size(); at += size) {
        for (int hertz = 350; hertz < 3400; hertz += 100) {
            const auto bin = fourier_sum(std::span{noise}.subspan(at, size), hertz, rate, [](double) { return 1.0; });
            power += 2 * std::norm(bin) / static_cast<double>(size * noise.size());
        }
    }
    CHECK_THAT(10 * std::log10(2 * power), WithinAbs(-12 - 10 - 20, 0.15));
}

TEST_CASE("hum has the odd harmonics of the mains") {
    const std::vector<float> hum =
        through({.loss = 6_dB, .hum = -20_dB, .hum_frequency = 60_Hz}, 8000, silence(1, 8000));
    CHECK_THAT(level_dbfs(hum, 60, 8000), WithinAbs(-44, 0.01));
    CHECK_THAT(level_dbfs(hum, 180, 8000), WithinAbs(-44 - decibels(9), 0.01));
    CHECK_THAT(level_dbfs(hum, 300, 8000), WithinAbs(-44 - decibels(25), 0.01));
    CHECK(level_dbfs(hum, 120, 8000) < -120);
}

TEST_CASE("a whistle is set against the tone as it arrives, and never aliases") {
    const LineSettings settings{.loss = 6_dB, .whistle = -10_dB, .whistle_frequency = 5_kHz};
    CHECK_THAT(level_dbfs(through(settings, 48000, silence(1, 48000)), 5000, 48000), WithinAbs(-34, 0.01));
    CHECK((through(settings, 8000, silence(1, 8000)) == silence(1, 8000)));
}

TEST_CASE("a room has the decay time and the direct sound asked for") {
    const double rate = GENERATE(8000, 44100);
    const double decay = GENERATE(0.05, 0.5, 2);
    const double direct_db = GENERATE(-10, 3);
    CAPTURE(rate, decay, direct_db);
    const LineSettings room{.seed = 7, .room_decay = Seconds{decay}, .direct_to_reverberant = Decibels{direct_db}};
    const std::vector<float> heard = impulse_response(Line{Hertz{rate}, room}, rate, 1.1 * decay).samples;
    // Schroeder's backward integral.
    const auto left_db = [&](double seconds) {
        const auto from = heard.begin() + 1 + std::lround(seconds * rate);
        return 10 * std::log10(std::inner_product(from, heard.end(), from, 0.0));
    };
    CHECK(heard[0] == 1);
    CHECK_THAT(left_db(0), WithinAbs(-direct_db, 0.001));
    for (const double fall : {5.0, 15.0, 25.0, 35.0}) {
        CHECK_THAT(left_db(decay * fall / 60), WithinAbs(-direct_db - fall, 0.05 * fall));
    }
}

TEST_CASE("from room to room, a tone's reverberation is Rayleigh distributed") {
    constexpr int rooms = 200;
    double mean = 0;
    double weak = 0;
    for (std::uint64_t seed = 0; seed < rooms; ++seed) {
        const std::vector<float> sent = sine_wave(1000, 8000, 0.6);
        const std::vector<float> heard = through({.seed = seed, .room_decay = 0.5_s}, 8000, sent);
        const auto end_of = [](std::span<const float> samples) { return sine_in(samples.last(400), 1000, 8000); };
        const double power = std::norm(end_of(heard) / end_of(sent) - 1.0) * std::pow(10, 0.3);
        mean += power / rooms;
        weak += power < 0.2 ? 1 : 0;
    }
    // So its power is exponentially distributed.
    CHECK_THAT(mean, WithinAbs(1, 3 / std::sqrt(rooms)));
    CHECK_THAT(weak, near_count(rooms * (1 - std::exp(-0.2))));
}

TEST_CASE("a seed gives the same room at 8 and 48 kHz") {
    const LineSettings room{.room_decay = 0.1_s};
    CHECK_THAT(response_of(room, 8000).gain_db(normal_hz),
               WithinAbs(response_of(room, 48000).gain_db(normal_hz), 0.001));
}

TEST_CASE("wow gives the sidebands of frequency modulation") {
    const double rate = GENERATE(8000, 48000);
    const double ppm = GENERATE(0, 3000);
    // 0.2% of 1000 Hz, twice a second, is an index of 1. These are the Bessel functions J₀(1), J₁(1) and J₂(1).
    const LineSettings tape{.clock_offset = 1_ppm * ppm, .wow = 2000_ppm, .wow_frequency = 2_Hz};
    const std::vector<float> heard = through(tape, rate, sine_wave(1000, rate, 2.1));
    const auto level = [&](double offset) {
        return level_dbfs(std::span{heard}.last(static_cast<std::size_t>(2 * rate)), 1000 + ppm / 1000 + offset, rate);
    };
    CHECK_THAT(level(0), WithinAbs(-18 + decibels(0.76520), 0.02));
    CHECK_THAT(level(-2), WithinAbs(-18 + decibels(0.44005), 0.02));
    CHECK_THAT(level(4), WithinAbs(-18 + decibels(0.11490), 0.02));
}

TEST_CASE("wow swings about the delay asked for") {
    const double ms = GENERATE(0, 15);
    const LineSettings tape{.delay = 1_ms * ms, .wow = 20'000_ppm, .wow_frequency = 1_Hz};
    const std::vector<float> sent = sine_wave(10, 8000, 2.1);
    const std::vector<float> heard = through(tape, 8000, sent);
    const auto settled = [](std::span<const float> samples) { return sine_in(samples.last(16000), 10, 8000); };
    const double latency_ms = static_cast<double>(Line{8_kHz, tape}.latency()) / 8;
    CHECK((latency_ms == 0) == (ms > 0));
    CHECK_THAT(std::arg(settled(sent) / settled(heard)) / turn_radians * 100, WithinAbs(ms + latency_ms, 0.01));
}

TEST_CASE("clicks come at their rate and size, either way up") {
    const std::vector<float> heard =
        through({.clicks = PerMinute{240}, .click_level = 12_dB}, 8000, silence(300, 8000));
    const auto count = [&](double peak) {
        return static_cast<double>(
            std::count_if(heard.begin(), heard.end(), [&](float x) { return std::abs(x / peak - 1) < 0.02; }));
    };
    CHECK_THAT(count(tone_peak * 3.981), near_count(600));
    CHECK_THAT(count(tone_peak * -3.981), near_count(600));
}

TEST_CASE("dropouts come at their rate and length") {
    const std::vector<float> heard =
        through({.dropouts = PerMinute{60}, .dropout_length = 20_ms}, 8000, std::vector<float>(600 * 8000, 0.1F));
    double exact = 0;
    for (auto at = std::find(heard.begin(), heard.end(), 0.F); at != heard.end();) {
        const auto end = std::find(at, heard.end(), 0.1F);
        REQUIRE(end - at >= 160);
        exact += end - at == 160 ? 1 : 0;
        at = std::find(end, heard.end(), 0.F);
    }
    // One that begins within 20 ms of another merges with it.
    CHECK_THAT(exact, near_count(600 * std::exp(-2 * 0.02)));
}

TEST_CASE("phase hits come at their rate and size, and leave the level alone") {
    const std::vector<float> heard =
        through({.phase_hits = PerMinute{60}, .phase_hit_size = 30_deg}, 8000, sine_wave(1000, 8000, 300));
    // Each 2 ms is two whole cycles. A step is read across the piece that it falls in.
    const auto piece = [&](std::size_t index) { return sine_in(std::span{heard}.subspan(16 * index, 16), 1000, 8000); };
    double forward = 0;
    double back = 0;
    for (std::size_t index = 10; 16 * (index + 3) < heard.size(); ++index) {
        const std::complex<double> step = piece(index + 2) / piece(index);
        const double degrees = std::arg(step) * 360 / turn_radians;
        if (std::abs(std::abs(degrees) - 30) < 0.01 && std::abs(std::abs(step) - 1) < 0.001) {
            ++(degrees > 0 ? forward : back);
            index += 2;
        }
    }
    CHECK_THAT(forward, near_count(150));
    CHECK_THAT(back, near_count(150));
}

TEST_CASE("clipping gives the harmonics of a clipped sine") {
    const std::vector<float> heard = through({.clip = -24_dBFS}, 192000, sine_wave(1000, 192000, 0.1));
    const double angle = std::asin(std::pow(10, -6.0 / 20));
    const double first = (2 * angle + std::sin(2 * angle)) / std::numbers::pi;
    const double third = (std::sin(2 * angle) + std::sin(4 * angle) / 2) / (3 * std::numbers::pi);
    CHECK_THAT(level_dbfs(heard, 1000, 192000), WithinAbs(-18 + decibels(first), 0.01));
    CHECK_THAT(level_dbfs(heard, 3000, 192000), WithinAbs(-18 + decibels(third), 0.05));
}

TEST_CASE("the line's output depends on the seed, and not on the blocks") {
    const std::vector<float> sent = sine_wave(normal_hz, 16000, 6); // long enough for two slips
    const std::vector<float> whole = through(everything, 16000, sent);
    Line line{16_kHz, everything};
    std::mt19937 random{1};
    for (const std::size_t longest : {1U, 100U, 5000U}) {
        std::vector<float> samples = sent;
        for (std::span rest{samples}; !rest.empty();) {
            const std::size_t size = std::min(rest.size(), 1 + random() % longest);
            line.process(rest.first(size));
            rest = rest.subspan(size);
        }
        CHECK((samples == whole));
        line.reset();
    }
    LineSettings other = everything;
    other.seed = 2;
    CHECK((through(other, 16000, sent) != whole));
}

TEST_CASE("new settings fade in without a click") {
    std::vector<float> samples = sine_wave(1000, 48000, 0.4);
    Line line{48_kHz};
    line.process(std::span{samples}.first(4812));
    line.set({.loss = 12_dB, .low_cut = 100_Hz, .delay = 10.5_ms, .wow = 1_ppm});
    line.process(std::span{samples}.subspan(4812));
    const double steepest = tone_peak * turn_radians / 48;
    CHECK(std::adjacent_find(samples.begin(), samples.end(),
                             [&](float a, float b) { return std::abs(a - b) > 1.01 * steepest; }) == samples.end());
    CHECK_THAT(level_dbfs(std::span{samples}.subspan(4812 + 1920), 1000, 48000), WithinAbs(-30, 0.01));
}

TEST_CASE("a room fades in without a click") {
    std::vector<float> samples = sine_wave(1000, 48000, 0.4);
    const LineSettings room{.room_decay = 0.1_s, .direct_to_reverberant = -6_dB};
    const std::vector<float> throughout = through(room, 48000, samples);
    Line line{48_kHz};
    line.process(std::span{samples}.first(9612));
    line.set(room);
    line.process(std::span{samples}.subspan(9612));
    const double peak = std::max<double>(tone_peak, *std::max_element(throughout.end() - 4800, throughout.end()));
    CHECK(std::adjacent_find(samples.begin(), samples.end(), [&](float a, float b) {
              return std::abs(a - b) > 1.02 * peak * turn_radians / 48;
          }) == samples.end());
    CHECK(std::equal(samples.begin() + 9612 + 1920, samples.end(), throughout.begin() + 9612 + 1920));
}

TEST_CASE("a running line does not allocate") {
    std::vector<float> samples = sine_wave(1000, 48000, 0.2);
    Line line{48_kHz};
    CHECK(count_allocations([&] {
              line.process(samples);
              line.set(everything);
              line.process(samples);
              line.reset();
          }) == 0);
}

TEST_CASE("no setting or sample stops the line from giving numbers") {
    constexpr float infinity = std::numeric_limits<float>::infinity();
    LineSettings wild = everything;
    wild.tilt = Decibels{std::nan("")};
    wild.delay = -1_s;
    wild.cable = Kilometres{1e9};
    for (LineSettings settings : {wild, least_line_settings, greatest_line_settings}) {
        settings.clip.reset();
        for (const double rate : {8000, 192000}) {
            std::vector<float> sent = sine_wave(1000, rate, 0.2);
            sent[10] = infinity;
            sent[20] = std::nanf("");
            const std::vector<float> heard = through(settings, rate, sent);
            CHECK(std::all_of(heard.begin(), heard.end(), [](float x) { return std::isfinite(x); }));
        }
    }
    CHECK_THROWS_AS(Line{4_kHz}, std::invalid_argument);
}
