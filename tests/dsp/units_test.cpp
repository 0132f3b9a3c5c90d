#include "tests/support/catch.hpp"

#include <natlock/dsp/units.hpp>

#include <limits>
#include <stdexcept>

namespace natlock {

template <class A, class B>
concept Addable = requires(A a, B b) {
    a + b;
};
static_assert(Addable<Dbfs, Decibels> && !Addable<Hertz, Seconds> && !Addable<Seconds, double>);

TEST_CASE("Levels convert") {
    CHECK_THAT(sine_amplitude(-20_dBFS), WithinRel(0.1, 1e-12));
    CHECK_THAT(sine_level(0.5).value(), WithinAbs(-6.0206, 1e-4));
    CHECK_THAT(from_power_ratio(2).value(), WithinAbs(3.0103, 1e-4));
    CHECK_THAT(from_amplitude_ratio(2).value(), WithinAbs(6.0206, 1e-4));
    CHECK_THAT(power_ratio(-30_dB), WithinRel(0.001, 1e-12));
    CHECK_THAT(amplitude_ratio(40_dB), WithinRel(100, 1e-12));
    CHECK(above(-18_dBFS + 4_dB, -18_dBFS - 6_dB) == 10_dB);
}

TEST_CASE("Times, frequencies and angles convert") {
    CHECK(to_samples(40_ms, 44.1_kHz) == 1764);
    CHECK(to_samples(0.2_ms, 8_kHz) == 2);
    CHECK(to_samples(-0.2_ms, 8_kHz) == -2);
    CHECK(to_samples(86400_s, 192_kHz) == 16'588'800'000);
    CHECK(to_seconds(24000, 48_kHz) == 500_ms);
    CHECK_THAT(1 / 15.625_kHz / 1_us, WithinRel(64, 1e-12));
    CHECK_THAT(5_MHz * 400_ns, WithinRel(2, 1e-12));
    CHECK_THAT(1_ppm / 1_ppb, WithinRel(1000, 1e-12));
    CHECK_THAT(to_radians(90_deg), WithinAbs(1.5707963, 1e-7));
    CHECK_THAT(from_radians(1).value(), WithinAbs(57.29578, 1e-5));
}

TEST_CASE("Sample rates run from 8 to 192 kHz") {
    CHECK(checked_sample_rate(8_kHz) == 8_kHz);
    CHECK(checked_sample_rate(192_kHz) == 192_kHz);
    for (const double rate : {7999.0, 192001.0, 0.0, -48000.0, std::numeric_limits<double>::quiet_NaN()}) {
        CHECK_THROWS_AS(checked_sample_rate(Hertz{rate}), std::invalid_argument);
    }
}

} // namespace natlock
