#include <natlock/internal/noise.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace natlock::HWY_NAMESPACE {

// The Box-Muller transform, as a plain loop that the compiler vectorises for each instruction set.
void write_gaussian(std::array<float, 256>& output, std::uint64_t counter) {
    constexpr std::size_t pairs = 128;
    for (std::size_t i = 0; i < pairs; ++i) {
        const std::uint64_t bits = Random::mix(counter += Random::step);
        const auto high = static_cast<std::uint32_t>(bits >> 32U);
        const auto low = static_cast<std::uint32_t>(bits);

        // u = 2^exponent × m, with m between √½ and √2, and ln m = 2 artanh((m − 1) / (m + 1)).
        constexpr auto root_half = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2);
        const float u = static_cast<float>(static_cast<std::int32_t>((high >> 1U) | 1U)) * 0x1p-31F;
        const std::int32_t offset = std::bit_cast<std::int32_t>(u) - root_half;
        const auto m = std::bit_cast<float>((offset & 0x7F'FFFF) + root_half);
        const float t = (m - 1) / (m + 1);
        const float tt = t * t;
        const float log_u = static_cast<float>(offset >> 23) * std::numbers::ln2_v<float> +
                            2 * t * (1 + tt * (1 / 3.F + tt * (1 / 5.F + tt * (1 / 7.F))));
        // The angle covers half a turn, and a spare bit gives the other half.
        const float radius = std::bit_cast<float>(std::bit_cast<std::uint32_t>(std::sqrt(-2 * log_u)) ^ (high << 31U));

        const float x = static_cast<float>(static_cast<std::int32_t>(low)) * (std::numbers::pi_v<float> * 0x1p-32F);
        const float xx = x * x;
        output[i] = radius * x * (1 + xx * (-1 / 6.F + xx * (1 / 120.F + xx * (-1 / 5040.F + xx * (1 / 362880.F)))));
        output[pairs + i] = radius * (1 + xx * (-1 / 2.F + xx * (1 / 24.F + xx * (-1 / 720.F + xx * (1 / 40320.F)))));
    }
}

} // namespace natlock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock {
namespace {

HWY_EXPORT(write_gaussian);

} // namespace

void GaussianNoise::add(std::span<float> samples, float rms) noexcept {
    while (!samples.empty()) {
        if (used_ == ready_.size()) {
            HWY_DYNAMIC_DISPATCH(write_gaussian)(ready_, counter_);
            counter_ += Random::step * (ready_.size() / 2);
            used_ = 0;
        }
        const std::size_t count = std::min(samples.size(), ready_.size() - used_);
        for (std::size_t i = 0; i < count; ++i) {
            samples[i] += rms * ready_[used_ + i];
        }
        used_ += count;
        samples = samples.subspan(count);
    }
}

} // namespace natlock
#endif
