#include "tests/support/catch.hpp"
#include "tests/support/vector_paths.hpp"

#include <natlock/internal/fir.hpp>
#include <natlock/internal/noise.hpp>
#include <natlock/internal/oscillator.hpp>

#include <vector>

namespace natlock {

TEST_CASE("Every vector path gives the scalar path's sine, noise and filter output, to the bit") {
    const std::size_t length = GENERATE(1, 7, 64, 255);
    const auto signals = [&] {
        std::vector<float> sine(length);
        Oscillator{48_kHz, 1173_Hz, 33_deg}.process(sine, 0.5F);
        std::vector<float> noise(length);
        GaussianNoise{3}.add(noise, 0.1F);
        std::vector<float> filtered(length);
        FirHistory history{length};
        history.push(noise);
        history.convolve(sine, filtered);
        return std::vector{sine, noise, filtered};
    };
    const auto scalar = test::on_path(test::scalar_path, signals);
    for (const std::int64_t path : test::vector_paths()) {
        CAPTURE(length, path);
        CHECK(test::on_path(path, signals) == scalar);
    }
}

} // namespace natlock
