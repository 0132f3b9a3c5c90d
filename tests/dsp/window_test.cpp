#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"

#include <natlock/internal/window.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace natlock {

namespace {

/// In decibels below the response at 0 Hz, from a number of bins out.
double highest_side_lobe(const std::vector<float>& window, double from_bin) {
    const test::ImpulseResponse response{window, static_cast<double>(window.size())};
    double highest = -1000;
    for (int step = 0; step < 400; ++step) {
        highest = std::max(highest, response.gain_db(from_bin + step / 50.0) - response.gain_db(0));
    }
    return highest;
}

} // namespace

TEST_CASE("The Hann window has the figures in Harris's table") {
    const int size = GENERATE(64, 255, 1920);
    std::vector<float> window(size, 1);
    apply_hann(window);
    CHECK_THAT(window.front(), WithinAbs(0, 1e-9));
    CHECK_THAT(std::accumulate(window.begin(), window.end(), 0.0) / size, WithinAbs(1, 1e-6));
    // The noise bandwidth, in bins.
    CHECK_THAT(std::inner_product(window.begin(), window.end(), window.begin(), 0.0) / size, WithinAbs(1.5, 1e-6));
    CHECK_THAT(highest_side_lobe(window, 2), WithinAbs(-31.5, 0.1));
}

TEST_CASE("A Hann window of any length and centre is within -140 dB of its formula") {
    const double length = GENERATE(7.5, 480., 8192.);
    const double centre = length / 2 - GENERATE(0., 0.5);
    std::vector<std::complex<double>> samples(static_cast<std::size_t>(length), {0, 1});
    apply_hann(std::span{samples}, centre, length);
    double worst = 0;
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const double wanted = 1 + std::cos(2 * M_PI * (static_cast<double>(n) - centre) / length);
        worst = std::max(worst, std::abs(samples[n] - std::complex{0., wanted}));
    }
    CHECK(worst < 1e-7);
}

TEST_CASE("Kaiser's window has the figures in Harris's table") {
    const auto [alpha, side_lobe] = GENERATE(std::pair{2., -46.}, std::pair{2.5, -57.}, std::pair{3.5, -82.});
    std::vector<float> window(512);
    for (int n = 0; n < 512; ++n) {
        window[n] = static_cast<float>(kaiser((n + 0.5) / 256 - 1, M_PI * alpha));
    }
    CHECK_THAT(highest_side_lobe(window, std::hypot(1, alpha)), WithinAbs(side_lobe, 1));
    CHECK(kaiser(0, 5) == 1);
    CHECK_THAT(1 / kaiser(1, 5), WithinAbs(27.239872, 1e-6)); // I₀(5)
    CHECK(kaiser(-1.001, 5) == 0);
}

TEST_CASE("sinc is 1 at zero, and zero at the other whole numbers") {
    CHECK(sinc(0) == 1);
    CHECK_THAT(sinc(-0.5), WithinAbs(2 / M_PI, 1e-15));
    CHECK_THAT(sinc(3), WithinAbs(0, 1e-15));
}

} // namespace natlock
