#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"

#include <natlock/internal/biquad.hpp>

#include <cmath>
#include <vector>

namespace natlock {

namespace {

test::ImpulseResponse cascade_response(const std::vector<BiquadCoefficients>& sections, double rate) {
    std::vector<Biquad> filters(sections.begin(), sections.end());
    std::vector<float> samples(static_cast<std::size_t>(rate / 10));
    samples.front() = 1;
    for (float& sample : samples) {
        double value = sample;
        for (Biquad& filter : filters) {
            value = filter(value);
        }
        sample = static_cast<float>(value);
    }
    return {samples, rate};
}

} // namespace

TEST_CASE("Butterworth filters are within 0.01 dB of the textbook's curve") {
    const double rate = GENERATE(8000., 44100., 192000.);
    const int count = GENERATE(1, 2, 3);
    const double corner = GENERATE(300., 3400.);
    const bool high = GENERATE(false, true);
    std::vector<BiquadCoefficients> sections(count);
    for (int i = 0; i < count; ++i) {
        const auto design = high ? BiquadCoefficients::high_pass : BiquadCoefficients::low_pass;
        sections[i] = design(Hertz{rate}, Hertz{corner}, butterworth_section_q(i, count));
    }
    const auto measured = cascade_response(sections, rate);
    for (const double hertz : {corner / 2, corner * 0.9, corner, corner * 1.1}) {
        CAPTURE(rate, count, corner, high, hertz);
        // |H|² = 1 / (1 + x²ⁿ), on the frequency scale of the bilinear transform.
        const double x = std::tan(M_PI * hertz / rate) / std::tan(M_PI * corner / rate);
        CHECK_THAT(measured.gain_db(hertz),
                   WithinAbs(-10 * std::log10(1 + std::pow(high ? 1 / x : x, 4 * count)), 0.01));
    }
}

TEST_CASE("An all-pass section is flat, delays its centre by 4Q / ω, and knows its own response") {
    const double rate = GENERATE(8000., 48000., 192000.);
    const double q = GENERATE(0.5, 4.);
    CAPTURE(rate, q);
    const auto section = BiquadCoefficients::all_pass(Hertz{rate}, 1_kHz, q);
    const auto measured = cascade_response({section}, rate);
    for (const double hertz : {50., 900., 1000., 3400.}) {
        CHECK_THAT(measured.gain_db(hertz), WithinAbs(0, 1e-4));
        CHECK(std::abs(measured.at(hertz) - section.response(Hertz{rate}, Hertz{hertz})) < 1e-5);
    }
    const double warped_omega = rate * std::sin(2 * M_PI * 1000 / rate);
    CHECK_THAT(measured.delay_ms(1000), WithinRel(1000 * 4 * q / warped_omega, 1e-3));
}

TEST_CASE("A biquad decays to silence without subnormal numbers") {
    Biquad filter{BiquadCoefficients::low_pass(8_kHz, 1_kHz, 0.7)};
    double last = filter(1);
    int subnormal = 0;
    for (int n = 0; n < 8000; ++n) {
        last = filter(0);
        subnormal += std::fpclassify(last) == FP_SUBNORMAL ? 1 : 0;
    }
    CHECK(subnormal == 0);
    CHECK(static_cast<float>(last) == 0);
}

} // namespace natlock
