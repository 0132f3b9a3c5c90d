#include "tests/support/catch.hpp"

#include <natlock/internal/sample_history.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace natlock {

TEST_CASE("A sample history holds the latest samples, however they came, with silence around them") {
    const SampleCount block = GENERATE(1, 7, 50, 123);
    SampleHistory history{50, 20};
    history.add(std::vector<float>(33, -1));
    history.reset();
    // Sample n has the value n + 1.
    std::vector<float> samples(block);
    for (SampleCount end = block; end < 400; end += block) {
        CAPTURE(block, end);
        std::iota(samples.begin(), samples.end(), static_cast<float>(end - block + 1));
        history.add(samples);
        const SampleCount begin = std::max<SampleCount>(end - 50, 0);
        REQUIRE(history.begin() == begin);
        REQUIRE(history.end() == end);
        const auto held = [&](SampleCount start, SampleCount count) {
            std::vector<float> values;
            for (SampleCount n = start; n < start + count; ++n) {
                values.push_back(n >= begin && n < end ? static_cast<float>(n + 1) : 0);
            }
            return values;
        };
        for (SampleCount start = begin; start + 20 <= end; start += 3) {
            const auto frame = history.frame(start, 20);
            REQUIRE(std::vector(frame.begin(), frame.end()) == held(start, 20));
        }
        for (const SampleCount back : {200, 60, 30, -5}) {
            std::vector<float> copy(70, -1);
            history.read(end - back, copy);
            REQUIRE(copy == held(end - back, 70));
        }
    }
}

} // namespace natlock
