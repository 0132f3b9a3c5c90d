#pragma once

#include <natlock/dsp/units.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace natlock {

/// The latest samples of a stream, from which any short frame can be had in one piece.
class SampleHistory {
public:
    SampleHistory(SampleCount length, SampleCount longest_frame)
        : length_{length}, samples_(static_cast<std::size_t>(length + longest_frame)) {}

    void add(std::span<const float> samples) {
        // The start of the ring is repeated after its end.
        const SampleCount repeated = std::ssize(samples_) - length_;
        while (!samples.empty()) {
            const SampleCount at = end_ % length_;
            const SampleCount count = std::min(std::ssize(samples), length_ - at);
            std::copy_n(samples.begin(), count, samples_.begin() + at);
            if (at < repeated) {
                std::copy_n(samples.begin(), std::min(count, repeated - at), samples_.begin() + length_ + at);
            }
            samples = samples.subspan(static_cast<std::size_t>(count));
            end_ += count;
        }
    }

    /// The positions in the stream of the oldest sample held, and of the next to come.
    [[nodiscard]] SampleCount begin() const { return std::max<SampleCount>(end_ - length_, 0); }
    [[nodiscard]] SampleCount end() const { return end_; }

    [[nodiscard]] std::span<const float> frame(SampleCount start, SampleCount count) const {
        return {samples_.data() + start % length_, static_cast<std::size_t>(count)};
    }

private:
    SampleCount length_;
    SampleCount end_ = 0;
    std::vector<float> samples_;
};

} // namespace natlock
