#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"

#include <natlock/internal/fft.hpp>

#include <random>
#include <stdexcept>
#include <vector>

namespace natlock {

TEST_CASE("The transform is within -100 dB of the Fourier sum, and does not allocate") {
    const std::size_t size = GENERATE(4, 64, 154, 240, 1920);
    CAPTURE(size);
    std::minstd_rand random{1};
    std::vector<float> samples(size);
    for (float& sample : samples) {
        sample = static_cast<float>(random() % 2001) / 1000 - 1;
    }
    RealFft fft{size};
    std::vector<std::complex<float>> spectrum(fft.bins());
    REQUIRE(spectrum.size() == size / 2 + 1);
    CHECK(test::count_allocations([&] { fft.forward(samples, spectrum); }) == 0);
    const test::ImpulseResponse sum{samples, static_cast<double>(size)};
    const double usual_bin = std::sqrt(sum.rate / 3);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
        REQUIRE(std::abs(std::complex<double>{spectrum[bin]} - sum.at(static_cast<double>(bin))) < 1e-5 * usual_bin);
    }
}

TEST_CASE("The transform of a cosine is one line, also once it has been moved") {
    RealFft fft{2};
    fft = RealFft{240};
    std::vector<float> samples(240);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        samples[n] = static_cast<float>(std::cos(2 * M_PI * 7 * static_cast<double>(n) / 240 + 1));
    }
    std::vector<std::complex<float>> spectrum(fft.bins());
    fft.forward(samples, spectrum);
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
        REQUIRE(std::abs(spectrum[bin] - (bin == 7 ? std::polar(120.F, 1.F) : 0.F)) < 1e-3);
    }
}

TEST_CASE("A transform of odd size or none is refused") {
    CHECK_THROWS_AS(RealFft{0}, std::invalid_argument);
    CHECK_THROWS_AS(RealFft{255}, std::invalid_argument);
}

} // namespace natlock
