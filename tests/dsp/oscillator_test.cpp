#include "tests/support/catch.hpp"

#include <natlock/internal/oscillator.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace natlock {

TEST_CASE("The oscillator is within -120 dB of a true sine, the same in blocks of any size") {
    const double rate = GENERATE(8000., 48000., 192000.);
    const double hertz = GENERATE(-2., 50., 1172.915, 3999.);
    CAPTURE(rate, hertz);
    const auto played = [&](std::size_t block) {
        Oscillator oscillator{Hertz{rate}, Hertz{hertz}, 30_deg};
        std::vector<float> samples(100'000);
        for (std::size_t at = 0; at < samples.size(); at += block) {
            oscillator.process(std::span{samples}.subspan(at, std::min(block, samples.size() - at)));
        }
        return samples;
    };
    const auto samples = played(100'000);
    double worst = 0;
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const double cycles = hertz * static_cast<double>(n) / rate + 1.0 / 12;
        worst = std::max(worst, std::abs(samples[n] - std::sin(2 * M_PI * cycles)));
    }
    CHECK(worst < 1e-6);
    CHECK((played(1) == samples));
    CHECK((played(37) == samples));
}

TEST_CASE("The oscillator changes frequency with continuous phase") {
    Oscillator oscillator{48_kHz};
    std::vector<float> samples(101);
    double cycles = 0;
    for (const double hertz : {892., 1700., 0., -1000., 1172.9}) {
        oscillator.set_frequency(Hertz{hertz});
        oscillator.process(samples, 0.5F);
        for (const float sample : samples) {
            REQUIRE_THAT(sample, WithinAbs(0.5 * std::sin(2 * M_PI * cycles), 1e-6));
            cycles += hertz / 48000;
        }
    }
}

} // namespace natlock
