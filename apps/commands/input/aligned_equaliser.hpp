#pragma once

#include <natlock/equaliser/equaliser.hpp>

#include <vector>

namespace natlock::app {

/// An equaliser with its latency taken out, so that every position is that of the input. With no design it does
/// nothing.
class AlignedEqualiser {
public:
    AlignedEqualiser(Hertz rate, const std::optional<EqualiserDesign>& design);

    /// Filters in place, and gives the part that is ready: all but the latency, at the start of the stream.
    std::span<const float> process(std::span<float> samples);
    /// Ends the stream, and gives the rest of it. Another stream may follow.
    std::span<const float> finish();

    [[nodiscard]] SampleCount latency() const { return std::ssize(tail_); }

private:
    std::optional<Equaliser> equaliser_;
    std::vector<float> tail_;
    std::size_t to_skip_ = 0;
};

} // namespace natlock::app
