#pragma once

#include <natlock/analysis/analyser.hpp>

#include <utility>

namespace natlock::plugins {

/// Counts dropouts and hits with the analyser of `natlock analyse`. It is not for the audio thread.
class FaultCounter {
public:
    struct Counts {
        std::int64_t dropouts = 0;
        std::int64_t hits = 0;
    };

    /// A new rate or new settings begin a new recording.
    void process(std::span<const float> samples, Hertz sample_rate, const DecoderSettings& settings);
    /// Ends the recording, so that the join with the next is no fault.
    void finish();

    /// Gives the faults found since the last call.
    Counts take() { return std::exchange(found_, {}); }
    /// Whether a dropout is going on that will be counted when it ends, even if the recording ends first.
    [[nodiscard]] bool in_long_dropout() const { return lost_at_ && now_ - *lost_at_ > analysis::longest_run_on; }

private:
    void count(const analysis::Fault& fault);

    std::optional<analysis::Analyser> analyser_;
    Hertz sample_rate_;
    DecoderSettings settings_;
    Counts found_;
    Seconds now_;
    bool had_tone_ = false;
    std::optional<Seconds> lost_at_;
};

} // namespace natlock::plugins
