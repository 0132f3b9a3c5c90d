#include "frame_sums.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "frame_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace natlock::analysis::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void sum_lanes(std::span<const float> samples, const float* cosines, const float* sines, FrameSums& sums) {
    const hn::CappedTag<float, frame_multiple> tag;
    auto cosine = hn::Zero(tag);
    auto sine = cosine;
    auto squares = cosine;
    auto peak = cosine;
    for (std::size_t i = 0; i < samples.size(); i += hn::Lanes(tag)) {
        const auto sample = hn::LoadU(tag, samples.data() + i);
        const auto square = hn::Mul(sample, sample);
        cosine = hn::MulAdd(sample, hn::LoadU(tag, cosines + i), cosine);
        sine = hn::MulAdd(sample, hn::LoadU(tag, sines + i), sine);
        squares = hn::Add(squares, square);
        peak = hn::Max(peak, square);
    }
    sums = {hn::GetLane(hn::SumOfLanes(tag, cosine)), hn::GetLane(hn::SumOfLanes(tag, sine)),
            hn::GetLane(hn::SumOfLanes(tag, squares)), hn::GetLane(hn::MaxOfLanes(tag, peak))};
}

} // namespace natlock::analysis::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock::analysis {
namespace {

HWY_EXPORT(sum_lanes);

} // namespace

FrameSums sum_frame(std::span<const float> samples, const float* cosines, const float* sines) {
    FrameSums sums;
    HWY_DYNAMIC_DISPATCH(sum_lanes)(samples, cosines, sines, sums);
    return sums;
}

} // namespace natlock::analysis
#endif
