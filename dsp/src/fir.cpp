#include <natlock/internal/fir.hpp>

#include <algorithm>
#include <array>
#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fir.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace natlock::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Four vectors of outputs at a time, each lane summing in the same order. It reads up to 63 samples past the block.
void convolve_block(const float* input, std::span<const float> taps, std::span<float> output) {
    const hn::CappedTag<float, 16> d;
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t at = 0; at < output.size(); at += 4 * lanes) {
        auto a = hn::Zero(d);
        auto b = a;
        auto c = a;
        auto e = a;
        const float* x = input + at;
        for (const float tap : taps) {
            if (tap == 0) { // as every other tap of a Hilbert transformer is
                --x;
                continue;
            }
            const auto weight = hn::Set(d, tap);
            a = hn::Add(a, hn::Mul(weight, hn::LoadU(d, x)));
            b = hn::Add(b, hn::Mul(weight, hn::LoadU(d, x + lanes)));
            c = hn::Add(c, hn::Mul(weight, hn::LoadU(d, x + 2 * lanes)));
            e = hn::Add(e, hn::Mul(weight, hn::LoadU(d, x + 3 * lanes)));
            --x;
        }
        std::array<float, 64> sums;
        hn::StoreU(a, d, sums.data());
        hn::StoreU(b, d, sums.data() + lanes);
        hn::StoreU(c, d, sums.data() + 2 * lanes);
        hn::StoreU(e, d, sums.data() + 3 * lanes);
        std::copy_n(sums.data(), std::min(4 * lanes, output.size() - at), output.data() + at);
    }
}

} // namespace natlock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock {
namespace {

HWY_EXPORT(convolve_block);

constexpr std::size_t overrun = 64;

} // namespace

FirHistory::FirHistory(std::size_t most_taps)
    : most_taps_{most_taps}, samples_(2 * most_taps + 2 * longest_block + overrun) {}

void FirHistory::reset() noexcept {
    std::fill(samples_.begin(), samples_.end(), 0.F);
}

void FirHistory::push(std::span<const float> block) noexcept {
    assert(block.size() <= longest_block);
    block_start_ += block_size_;
    block_size_ = block.size();
    if (block_start_ + block_size_ + overrun > samples_.size()) {
        std::copy_n(samples_.data() + block_start_ - most_taps_, most_taps_, samples_.data());
        block_start_ = most_taps_;
    }
    std::copy(block.begin(), block.end(), samples_.data() + block_start_);
}

void FirHistory::convolve(std::span<const float> taps, std::span<float> output) const noexcept {
    assert(taps.size() <= most_taps_ && output.size() == block_size_);
    HWY_DYNAMIC_DISPATCH(convolve_block)(samples_.data() + block_start_, taps, output);
}

std::span<const float> FirHistory::delayed(std::size_t delay) const noexcept {
    return {samples_.data() + block_start_ - delay, block_size_};
}

} // namespace natlock
#endif
