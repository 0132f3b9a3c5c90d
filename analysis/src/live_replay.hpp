#pragma once

#include "replay.hpp"

#include <span>

namespace natlock::analysis {

/// A decoder that looks ahead reads through faults that make a live one lose the tone, and the line does not show
/// which kind the source has. So the way to lock is also replayed as a live decoder hears it.
class LiveReplay {
public:
    /// The rate is the true one. With no look-ahead in the settings there is nothing to compare, and this does nothing.
    LiveReplay(Hertz sample_rate, const DecoderSettings& settings, Steering steering);

    void process(std::span<const float> samples);
    /// The recording ends, or has a gap.
    void stop();
    /// After stop(): withdraws each figure on which the two decoders disagree.
    void confirm(SourceReport& source) const;

private:
    void add(const ToneSpan& span);

    Hertz sample_rate_;
    bool compares_;
    std::optional<Decoder> decoder_;
    SampleCount samples_left_;
    Replay replay_;
};

} // namespace natlock::analysis
