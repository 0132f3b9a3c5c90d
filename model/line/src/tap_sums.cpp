#include "tap_sums.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tap_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace natlock::line::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Four vectors of sums at a time stay in registers while all the taps are added.
void add_taps(std::span<const Tap> taps, std::span<float> samples) {
    const hn::CappedTag<float, 16> d;
    const std::size_t lanes = hn::Lanes(d);
    std::size_t at = 0;
    for (; at + 4 * lanes <= samples.size(); at += 4 * lanes) {
        float* const sums = samples.data() + at;
        auto a = hn::LoadU(d, sums);
        auto b = hn::LoadU(d, sums + lanes);
        auto c = hn::LoadU(d, sums + 2 * lanes);
        auto e = hn::LoadU(d, sums + 3 * lanes);
        for (const Tap& tap : taps) {
            const auto gain = hn::Set(d, tap.gain);
            const float* const x = tap.source + at;
            a = hn::Add(a, hn::Mul(gain, hn::LoadU(d, x)));
            b = hn::Add(b, hn::Mul(gain, hn::LoadU(d, x + lanes)));
            c = hn::Add(c, hn::Mul(gain, hn::LoadU(d, x + 2 * lanes)));
            e = hn::Add(e, hn::Mul(gain, hn::LoadU(d, x + 3 * lanes)));
        }
        hn::StoreU(a, d, sums);
        hn::StoreU(b, d, sums + lanes);
        hn::StoreU(c, d, sums + 2 * lanes);
        hn::StoreU(e, d, sums + 3 * lanes);
    }
    for (const Tap& tap : taps) {
        for (std::size_t i = at; i < samples.size(); ++i) {
            samples[i] += tap.gain * tap.source[i];
        }
    }
}

// Eight sums side by side, whatever the width of a vector, so that they always round alike.
void interpolate(std::span<const Interpolation> points, std::span<float> output) {
    constexpr std::size_t width = kernel_taps / 4;
    const hn::CappedTag<float, width> d;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Interpolation& point = points[i];
        const auto term = [&](std::size_t tap) HWY_ATTR {
            const auto first = hn::LoadU(d, point.kernel + tap);
            const auto change = hn::Sub(hn::LoadU(d, point.kernel + kernel_taps + tap), first);
            return hn::Mul(hn::LoadU(d, point.source + tap), hn::Add(first, hn::Mul(hn::Set(d, point.blend), change)));
        };
        std::array<float, width> sums;
        for (std::size_t at = 0; at < width; at += hn::Lanes(d)) {
            const auto early = hn::Add(term(at), term(at + width));
            const auto late = hn::Add(term(at + 2 * width), term(at + 3 * width));
            hn::StoreU(hn::Add(early, late), d, sums.data() + at);
        }
        output[i] = ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
    }
}

} // namespace natlock::line::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock::line {
namespace {

HWY_EXPORT(add_taps);
HWY_EXPORT(interpolate);

} // namespace

void add_taps(std::span<const Tap> taps, std::span<float> samples) noexcept {
    HWY_DYNAMIC_DISPATCH(add_taps)(taps, samples);
}

void interpolate(std::span<const Interpolation> points, std::span<float> output) noexcept {
    HWY_DYNAMIC_DISPATCH(interpolate)(points, output);
}

} // namespace natlock::line
#endif
