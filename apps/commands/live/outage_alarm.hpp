#pragma once

#include "report/analysis/clock.hpp"

#include <natlock/decoder/decoder.hpp>

#include <vector>

namespace natlock::app {

/// Says on standard error when a live channel loses its tone, and when the tone is back.
class OutageAlarm {
public:
    /// A decoder that has just started finds a tone well within this, even with the longest look-ahead.
    static constexpr Seconds patience = 3_s;

    /// `channels` count from 0, and an `index` is a place among them. The clock is read at each message.
    OutageAlarm(const std::vector<int>& channels, Hertz rate, const RecordingClock& clock);

    void add(std::size_t index, const ToneChange& change);
    /// After each block, with the decoder's command. It catches what no change announces: a line that is dead from
    /// the start, or from the return of a lost card.
    void update(std::size_t index, Command command, std::size_t samples);

private:
    struct Line {
        int channel = 0;
        bool has_tone = false;
        std::optional<SampleCount> lost_at;
        SampleCount without_tone = 0;
    };

    std::vector<Line> lines_;
    Hertz rate_;
    const RecordingClock& clock_;
    bool has_spoken_or_heard_ = false;
};

} // namespace natlock::app
