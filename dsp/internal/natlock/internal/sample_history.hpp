#pragma once

#include <natlock/dsp/units.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace natlock {

/// The latest samples of a stream, from which any short frame can be had in one piece.
class SampleHistory {
public:
    explicit SampleHistory(SampleCount length, SampleCount longest_frame = 0)
        : length_{length}, samples_(static_cast<std::size_t>(length + longest_frame)) {}

    void reset() noexcept { end_ = 0; }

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

    /// Copies a stretch of any length, with silence for what is not held.
    void read(SampleCount start, std::span<float> output) const noexcept {
        std::fill(output.begin(), output.end(), 0.F);
        const SampleCount stop = std::min(start + std::ssize(output), end_);
        for (SampleCount at = std::max(start, begin()); at < stop;) {
            const SampleCount count = std::min(stop - at, length_ - at % length_);
            std::copy_n(samples_.begin() + at % length_, count, output.begin() + (at - start));
            at += count;
        }
    }

private:
    SampleCount length_;
    SampleCount end_ = 0;
    std::vector<float> samples_;
};

} // namespace natlock
