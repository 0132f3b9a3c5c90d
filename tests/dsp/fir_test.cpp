#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/fourier.hpp"

#include <natlock/internal/fir.hpp>

#include <algorithm>
#include <vector>

namespace natlock {

TEST_CASE("An FIR filter gives the convolution sum, the same in blocks of any size, without allocating") {
    const std::size_t length = GENERATE(1, 2, 65, 1152);
    CAPTURE(length);
    std::vector<float> taps(length);
    for (std::size_t k = 0; k < length; ++k) {
        taps[k] = k % 3 == 1 ? 0 : 1 / static_cast<float>(k + 1);
    }
    const std::vector<float> input = test::sine_wave(997, 8000, 0.5, 0);
    FirHistory history{length};
    const auto filtered = [&](std::size_t block) {
        std::vector<float> output = input;
        const auto run = [&] {
            history.reset();
            for (std::size_t at = 0; at < output.size(); at += block) {
                const auto part = std::span{output}.subspan(at, std::min(block, output.size() - at));
                history.push(part);
                history.convolve(taps, part);
            }
        };
        CHECK(test::count_allocations(run) == 0);
        return output;
    };
    const std::vector<float> output = filtered(FirHistory::longest_block);
    double worst = 0;
    for (std::size_t n = 0; n < input.size(); ++n) {
        double sum = 0;
        for (std::size_t k = 0; k < length && k <= n; ++k) {
            sum += static_cast<double>(taps[k]) * input[n - k];
        }
        worst = std::max(worst, std::abs(output[n] - sum));
    }
    CHECK(worst < 1e-5);
    for (const std::size_t block : {1, 7, 64, 255}) {
        CHECK(filtered(block) == output);
    }
}

TEST_CASE("An FIR history delays by whole samples, starting from silence") {
    const int delay = GENERATE(0, 1, 99);
    FirHistory history{100};
    for (int n = 1; n < 2000; ++n) {
        history.push(std::vector{static_cast<float>(n)});
        REQUIRE(history.delayed(delay)[0] == static_cast<float>(std::max(n - delay, 0)));
    }
}

} // namespace natlock
