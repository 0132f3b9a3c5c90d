#include "tests/support/catch.hpp"

#include <natlock/internal/fft.hpp>
#include <natlock/internal/oscillator.hpp>

#include <cmath>

namespace natlock {

template <class A, class B>
concept Addable = requires(A a, B b) {
    a + b;
};
static_assert(Addable<Dbfs, Decibels> && !Addable<Hertz, Seconds> && !Addable<Seconds, double>);

TEST_CASE("Levels and times convert") {
    CHECK_THAT(sine_amplitude(-20_dBFS), WithinRel(0.1, 1e-12));
    CHECK_THAT(from_power_ratio(2).value(), WithinAbs(3.0103, 1e-4));
    CHECK(to_samples(40_ms, 44.1_kHz) == 1764);
}

TEST_CASE("The oscillator is within -120 dB of a true sine") {
    Oscillator oscillator{48_kHz, 1172.915_Hz, 30_deg};
    std::vector<float> samples(100'000);
    oscillator.process(samples);
    double worst = 0;
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const double cycles = 1172.915 * static_cast<double>(n) / 48000 + 1.0 / 12;
        worst = std::max(worst, std::abs(samples[n] - std::sin(2 * M_PI * cycles)));
    }
    CHECK(worst < 1e-6);
}

TEST_CASE("The transform of a cosine is one line, and transforms back") {
    RealFft fft{240};
    std::vector<float> samples(240);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        samples[n] = static_cast<float>(std::cos(2 * M_PI * 7 * static_cast<double>(n) / 240 + 1));
    }
    std::vector<std::complex<float>> spectrum(fft.bins());
    fft.forward(samples, spectrum);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
        REQUIRE(std::abs(spectrum[bin] - (bin == 7 ? std::polar(120.F, 1.F) : 0.F)) < 1e-3);
    }
    std::vector<float> back(240);
    fft.inverse(spectrum, back);
    CHECK_THAT(back[11], WithinAbs(240 * samples[11], 1e-3));
}

} // namespace natlock
