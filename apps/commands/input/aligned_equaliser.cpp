#include "commands/input/aligned_equaliser.hpp"

#include <algorithm>

namespace natlock::app {

AlignedEqualiser::AlignedEqualiser(Hertz rate, const std::optional<EqualiserDesign>& design) {
    if (design) {
        to_skip_ = static_cast<std::size_t>(equaliser_.emplace(rate, *design).latency());
        tail_.resize(to_skip_);
    }
}

std::span<const float> AlignedEqualiser::process(std::span<float> samples) {
    if (equaliser_) {
        equaliser_->process(samples);
    }
    const std::size_t skipped = std::min(to_skip_, samples.size());
    to_skip_ -= skipped;
    return samples.subspan(skipped);
}

std::span<const float> AlignedEqualiser::finish() {
    std::fill(tail_.begin(), tail_.end(), 0.F);
    const std::span<const float> rest = process(tail_);
    if (equaliser_) {
        equaliser_->reset();
    }
    to_skip_ = tail_.size();
    return rest;
}

} // namespace natlock::app
