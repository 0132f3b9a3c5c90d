#pragma once

#include "tone_link.hpp"

#include <deque>

namespace natlock::simulation {

/// Carries commands from the comparators to a source: late, and as d.c. or as tones.
class ControlLine {
public:
    explicit ControlLine(const std::optional<ToneSettings>& tone = {});

    /// Sends a decision, and gives what arrives over the next `length`. The delay is the whole loop's: a picture that
    /// is seen late has the same effect as a command that is heard late.
    std::span<const Held> carry(Decision decision, Seconds delay, bool connected, Seconds length);
    /// The same time as audio; empty for d.c.
    [[nodiscard]] std::span<const float> audio() const { return tones_ ? tones_->audio() : std::span<const float>{}; }

private:
    struct Change {
        std::int64_t arrival_ns;
        Command command;
    };

    std::optional<ToneLink> tones_;
    std::deque<Change> on_the_way_;
    std::vector<Held> arrived_;
    std::int64_t now_ns_ = 0;
    Command sent_ = Command::normal;
    Command arriving_ = Command::normal;
};

} // namespace natlock::simulation
