#pragma once

// The line-up on a sound card.

#include "io/audio/live_recorder.hpp"
#include "io/card/sound_card.hpp"
#include "report/lineup_report.hpp"

namespace natlock::app {

/// Plays the sequence once, on one channel (from 1) or on all.
void send_lineup(SoundCard& card, std::optional<int> channel, Dbfs level);

/// Listens to these channels (from 0) until a sequence has been heard, Ctrl-C, or the end of `length`.
/// With `loop_from`, it also sends the sequence on that output channel (from 1), and times its return. All that it
/// hears on them goes to `recording`, unless that is null.
std::vector<MeasuredLine> measure_card(SoundCard& card, const std::vector<int>& channels, Dbfs level,
                                       std::optional<Seconds> length, std::optional<int> loop_from,
                                       LiveRecorder* recording);

} // namespace natlock::app
