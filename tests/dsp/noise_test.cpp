#include "tests/support/catch.hpp"

#include <natlock/internal/noise.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

namespace natlock {

// Each limit is five standard errors.

namespace {

constexpr std::size_t noise_length = 1'000'000;

std::vector<float> noise_from(GaussianNoise noise, std::size_t block = noise_length) {
    std::vector<float> samples(noise_length);
    for (std::size_t at = 0; at < noise_length; at += block) {
        noise.add(std::span{samples}.subspan(at, std::min(block, noise_length - at)), 1);
    }
    return samples;
}

double correlation(const std::vector<float>& a, const std::vector<float>& b, int lag) {
    return std::inner_product(a.begin() + lag, a.end(), b.begin(), 0.0) / noise_length;
}

} // namespace

TEST_CASE("Noise follows the normal distribution out to four standard deviations") {
    const auto samples = noise_from(GaussianNoise{1});
    CHECK_THAT(correlation(samples, samples, 0), WithinAbs(1, 5 * std::sqrt(2.0 / noise_length)));
    for (int level = -4; level <= 4; ++level) {
        const double share = std::erfc(level / std::sqrt(2.0)) / 2;
        const auto found = std::count_if(samples.begin(), samples.end(), [&](double x) { return x > level; });
        CHECK_THAT(static_cast<double>(found),
                   WithinAbs(share * noise_length, 5 * std::sqrt(share * (1 - share) * noise_length)));
    }
}

TEST_CASE("Noise is white, and unrelated to that of another seed or stream") {
    const double limit = 5 / std::sqrt(noise_length);
    const auto samples = noise_from(GaussianNoise{1});
    for (const int lag : {1, 2, 3, 127, 128, 129, 256}) { // a Box-Muller pair lies 128 apart
        CHECK_THAT(correlation(samples, samples, lag), WithinAbs(0, limit));
    }
    CHECK_THAT(correlation(samples, noise_from(GaussianNoise{2}), 0), WithinAbs(0, limit));
    CHECK_THAT(correlation(samples, noise_from(GaussianNoise{1, 1}), 0), WithinAbs(0, limit));
}

TEST_CASE("Noise is added at the level asked for, the same in blocks of any size") {
    const auto whole = noise_from(GaussianNoise{3});
    for (const std::size_t block : {1, 255, 257}) {
        CHECK((noise_from(GaussianNoise{3}, block) == whole));
    }
    std::array<float, 1> sample{2};
    GaussianNoise{3}.add(sample, 0.25F);
    CHECK_THAT(sample[0], WithinAbs(2 + whole[0] / 4, 1e-6));
}

TEST_CASE("Uniform numbers fill their range evenly") {
    Random random{4};
    std::array<int, 10> counts{};
    for (int n = 0; n < 100'000; ++n) {
        ++counts.at(static_cast<std::size_t>(std::floor(random.uniform(-3, 7) + 3)));
    }
    for (const int count : counts) {
        CHECK_THAT(count, WithinAbs(10'000, 5 * std::sqrt(9000)));
    }
}

} // namespace natlock
