#include <natlock/dsp/units.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(std::is_same_v<Hertz, Quantity<HertzUnit>>);
    static_assert(std::is_same_v<Seconds, Quantity<SecondsUnit>>);
    static_assert(std::is_same_v<Degrees, Quantity<DegreesUnit>>);
    static_assert(std::is_same_v<Volts, Quantity<VoltsUnit>>);
    static_assert(std::is_same_v<Decibels, Quantity<DecibelsUnit>>);
    static_assert(std::is_same_v<Dbfs, Quantity<DbfsUnit>>);
    static_assert(std::is_same_v<FrequencyOffset, Quantity<FrequencyOffsetUnit>>);
    static_assert(std::is_same_v<SampleCount, std::int64_t>);

    static_assert(is<Hertz>(natlock::literals::operator""_Hz(2ULL), 2_Hz) && near(2_Hz / Hertz{2}, 1) &&
                  near(2.0_Hz / Hertz{2}, 1));
    static_assert(is<Hertz>(natlock::literals::operator""_kHz(2ULL), 2_kHz) && near(2_kHz / Hertz{2e3}, 1) &&
                  near(2.0_kHz / Hertz{2e3}, 1));
    static_assert(is<Hertz>(natlock::literals::operator""_MHz(2ULL), 2_MHz) && near(2_MHz / Hertz{2e6}, 1) &&
                  near(2.0_MHz / Hertz{2e6}, 1));
    static_assert(is<Seconds>(natlock::literals::operator""_s(2ULL), 2_s) && near(2_s / Seconds{2}, 1) &&
                  near(2.0_s / Seconds{2}, 1));
    static_assert(is<Seconds>(natlock::literals::operator""_ms(2ULL), 2_ms) && near(2_ms / Seconds{2e-3}, 1) &&
                  near(2.0_ms / Seconds{2e-3}, 1));
    static_assert(is<Seconds>(natlock::literals::operator""_us(2ULL), 2_us) && near(2_us / Seconds{2e-6}, 1) &&
                  near(2.0_us / Seconds{2e-6}, 1));
    static_assert(is<Seconds>(natlock::literals::operator""_ns(2ULL), 2_ns) && near(2_ns / Seconds{2e-9}, 1) &&
                  near(2.0_ns / Seconds{2e-9}, 1));
    static_assert(is<Degrees>(natlock::literals::operator""_deg(2ULL), 2_deg) && near(2_deg / Degrees{2}, 1) &&
                  near(2.0_deg / Degrees{2}, 1));
    static_assert(is<Volts>(natlock::literals::operator""_V(2ULL), 2_V) && near(2_V / Volts{2}, 1) &&
                  near(2.0_V / Volts{2}, 1));
    static_assert(is<Decibels>(natlock::literals::operator""_dB(2ULL), 2_dB) && near(2_dB / Decibels{2}, 1) &&
                  near(2.0_dB / Decibels{2}, 1));
    static_assert(is<Dbfs>(natlock::literals::operator""_dBFS(2ULL), 2_dBFS) && near(2_dBFS / Dbfs{2}, 1) &&
                  near(2.0_dBFS / Dbfs{2}, 1));
    static_assert(is<FrequencyOffset>(natlock::literals::operator""_ppm(2ULL), 2_ppm) &&
                  near(2_ppm / FrequencyOffset{2e-6}, 1) && near(2.0_ppm / FrequencyOffset{2e-6}, 1));
    static_assert(is<FrequencyOffset>(natlock::literals::operator""_ppb(2ULL), 2_ppb) &&
                  near(2_ppb / FrequencyOffset{2e-9}, 1) && near(2.0_ppb / FrequencyOffset{2e-9}, 1));

    static_assert(is<double>(Hertz{}.value(), 0) && Hertz{3}.value() == 3);
    static_assert(1_s < 2_s && 2_s >= 2_s && 1_s != 2_s && std::is_lt(1_s <=> 2_s));
    static_assert(is<Seconds>(-(1_s), Seconds{-1}) && is<Seconds>(abs(-1_s), 1_s));
    static_assert(is<Seconds>(1_s + 2_s, 3_s) && is<Seconds>(3_s - 2_s, 1_s));
    static_assert(is<Seconds>(2_s * 3, 6_s) && is<Seconds>(3 * 2_s, 6_s));
    static_assert(is<Seconds>(6_s / 3, 2_s) && is<double>(6_s / 3_s, 2));
    static_assert(is<Seconds>((Seconds{1} += 4_s) -= 2_s, 3_s));
    static_assert(is<double>(2_Hz * 3_s, 6) && is<double>(3_s * 2_Hz, 6));
    static_assert(is<Seconds>(6 / 2_Hz, 3_s) && is<Hertz>(6 / 2_s, 3_Hz));
    static_assert(is<Dbfs>(-18_dBFS + 6_dB, -12_dBFS) && is<Dbfs>(-18_dBFS - 6_dB, -24_dBFS));
    static_assert(above(-12_dBFS, -18_dBFS) == 6_dB && to_seconds(4000, 8_kHz) == 0.5_s);
    static_assert(is<double>(two_pi, 2 * std::numbers::pi));
    static_assert(near(to_radians(360_deg), two_pi) && near(from_radians(two_pi).value(), 360));
    static_assert(is<Hertz>(lowest_sample_rate, 8_kHz) && is<Hertz>(highest_sample_rate, 192_kHz));

    function<Decibels(Dbfs, Dbfs)>(&above);
    function<SampleCount(Seconds, Hertz)>(&to_samples);
    function<Seconds(SampleCount, Hertz)>(&to_seconds);
    function<double(Decibels)>(&amplitude_ratio);
    function<double(Decibels)>(&power_ratio);
    function<Decibels(double)>(&from_amplitude_ratio);
    function<Decibels(double)>(&from_power_ratio);
    function<double(Dbfs)>(&sine_amplitude);
    function<Dbfs(double)>(&sine_level);
    function<double(Degrees)>(&to_radians);
    function<Degrees(double)>(&from_radians);
    function<Hertz(Hertz)>(&checked_sample_rate);

    EXPECT(to_samples(0.2_ms, 8_kHz) == 2);
    EXPECT(near(amplitude_ratio(20_dB), 10) && near(power_ratio(20_dB), 100));
    EXPECT(near(from_amplitude_ratio(10).value(), 20) && near(from_power_ratio(10).value(), 10));
    EXPECT(near(sine_amplitude(-20_dBFS), 0.1) && near(sine_level(0.1).value(), -20));
    EXPECT(checked_sample_rate(8_kHz) == 8_kHz && refuses([] { checked_sample_rate(0_Hz); }));
}

static const Run run{check};
