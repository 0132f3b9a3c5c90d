#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"

#include <natlock/internal/statistics.hpp>

#include <algorithm>
#include <random>
#include <span>
#include <vector>

namespace natlock {

TEST_CASE("Quantiles pick by rank, and only a span is reordered") {
    std::vector<double> values{9, 1, 7, 3, 5};
    CHECK(quantile(values, 0) == 1);
    CHECK(quantile(values, 0.8) == 7);
    CHECK(quantile(values, 1) == 9);
    CHECK(median(values) == 5);
    CHECK(values == std::vector<double>{9, 1, 7, 3, 5});
    double found = 0;
    CHECK(test::count_allocations([&] { found = median(std::span{values}.first(4)); }) == 0);
    CHECK(found == 7);
    CHECK(median(std::vector{2_s}) == 2_s);
}

TEMPLATE_TEST_CASE_SIG("A running median is the middle of the last values, sorted", "", ((std::size_t Length), Length),
                       1, 4, 21) {
    const unsigned kinds = GENERATE(3, 1000); // with many ties, and with few
    std::minstd_rand random{1};
    RunningMedian<Seconds, Length> running;
    std::vector<double> all;
    CHECK(running.median() == 0_s);
    while (all.size() < 300) {
        running.add(Seconds{all.emplace_back(static_cast<double>(random() % kinds) - 1)});
        std::vector<double> last(all.end() - static_cast<int>(std::min(Length, all.size())), all.end());
        std::sort(last.begin(), last.end());
        REQUIRE(running.median().value() == last[last.size() / 2]);
        REQUIRE(running.full() == (all.size() >= Length));
    }
}

TEST_CASE("The line through Anscombe's data is y = 3 + x / 2") {
    // The fourth set starts with seven points at one x.
    const auto [x, y, squared_error] = GENERATE(table<std::vector<double>, std::vector<double>, double>(
        {{{10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5},
          {8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68},
          13.763},
         {{8, 8, 8, 8, 8, 8, 8, 19, 8, 8, 8},
          {6.58, 5.76, 7.71, 8.84, 8.47, 7.04, 5.25, 12.5, 5.56, 7.91, 6.89},
          13.742}}));
    LinearRegression line;
    for (std::size_t i = 0; i < x.size(); ++i) {
        line.add(x[i], y[i]);
    }
    CHECK_THAT(line.slope(), WithinAbs(0.5, 0.001));
    CHECK_THAT(line.y_at(0), WithinAbs(3, 0.002));
    CHECK_THAT(line.x_at(7.5), WithinAbs(9, 0.002));
    CHECK_THAT(11 * std::pow(line.rms_error(), 2), WithinAbs(squared_error, 0.001));
}

TEST_CASE("A line fit finds a picosecond of jitter in a picture of line syncs") {
    LinearRegression line;
    for (int n = 0; n < 624; ++n) {
        line.add(n, 64e-6 * n + ((n + 1) % 4 < 2 ? 1e-12 : -1e-12)); // + − − + has no mean and no slope
    }
    CHECK_THAT(line.slope(), WithinRel(64e-6, 1e-12));
    CHECK_THAT(line.rms_error(), WithinRel(1e-12, 1e-3));
}

} // namespace natlock
