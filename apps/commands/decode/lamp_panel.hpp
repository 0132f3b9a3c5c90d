#pragma once

#include "commands/decode/channel_decoder.hpp"
#include "io/card/sound_card.hpp"
#include "report/panel.hpp"

#include <deque>

namespace natlock::app {

/// The decoder's front panel: eight lamps and three meters for each channel, and the last few changes.
class LampPanel {
public:
    /// `channels` count from 0. `recording` is a path, or empty.
    LampPanel(const SoundCard& card, const std::vector<int>& channels, std::string recording);

    /// `index` is a place in `channels`.
    void add(std::size_t index, const ToneChange& change);
    /// Draws a change at once, and the meters slowly enough to be read. False once q has been pressed.
    bool update(std::span<const ChannelDecoder> decoders);

private:
    const SoundCard& card_;
    std::vector<int> channels_;
    std::string recording_;
    std::deque<std::string> changes_;
    Seconds due_;
    Keyboard keyboard_;
    Panel panel_;
};

} // namespace natlock::app
