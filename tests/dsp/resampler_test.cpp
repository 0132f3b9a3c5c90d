#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"

#include <natlock/internal/resampler.hpp>

#include <algorithm>
#include <vector>

namespace natlock {

namespace {

std::vector<float> resampled(std::span<const float> input, double from, double to, std::size_t block) {
    Resampler resampler{Hertz{from}, Hertz{to}};
    std::vector<float> output;
    const auto keep = [&](std::span<const float> part) { output.insert(output.end(), part.begin(), part.end()); };
    for (std::size_t at = 0; at < input.size(); at += block) {
        keep(resampler.process(input.subspan(at, std::min(block, input.size() - at))));
        keep(resampler.process({}));
    }
    keep(resampler.finish());
    return output;
}

} // namespace

TEST_CASE("A resampled sine keeps its length, level and time") {
    const double from = GENERATE(8000., 44100., 192000.);
    const double to = GENERATE(12000., 48000.);
    const std::size_t block = GENERATE(1, 1000, 100'000);
    // The error is 80 dB down well within the band, and 40 dB (0.1 dB of level) at its edge.
    for (const auto& [share, limit] : {std::pair{0.2, 1e-4}, std::pair{0.91, 1e-2}}) {
        CAPTURE(from, to, block, share);
        const double hertz = share * std::min(from, to) / 2;
        const auto output = resampled(test::sine_wave(hertz, from, 0.25, 0), from, to, block);
        const auto wanted = test::sine_wave(hertz, to, 0.25, 0);
        REQUIRE(output.size() == wanted.size());
        float worst = 0;
        for (std::size_t n = output.size() / 4; n < output.size() * 3 / 4; ++n) {
            worst = std::max(worst, std::abs(output[n] - wanted[n]));
        }
        CHECK(worst < limit);
    }
}

TEST_CASE("Aliases and images of the resampler are 110 dB down") {
    const auto level_at = [](double sent, double from, double to, double heard) {
        const auto output = resampled(test::sine_wave(sent, from, 0.5, 0), from, to, 4096);
        return test::level_dbfs(std::span{output}.subspan(output.size() / 4, output.size() / 2), heard, to);
    };
    for (const double rate : {44100., 48000., 192000.}) {
        CHECK(level_at(6100, rate, 12000, 5900) < -110);
        CHECK(level_at(11000, rate, 12000, 1000) < -110);
        CHECK(level_at(3400, 8000, rate, 4600) < -110);
    }
}

} // namespace natlock
