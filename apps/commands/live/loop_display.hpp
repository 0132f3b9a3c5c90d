#pragma once

#include "commands/live/screen.hpp"
#include "io/card/sound_card.hpp"

#include <natlock/internal/json.hpp>
#include <natlock/live/ends.hpp>

namespace natlock::app {

/// What either end shows as it runs: a screen on a terminal, otherwise rows once a second, and nothing with --json.
/// Whichever it is, standard error tells at once of a tone or reports that stop, and of their return.
class LoopDisplay {
public:
    LoopDisplay(std::string job, const SoundCard& card, bool json);

    /// `notes` gives the lines under the screen's table. False once q has been pressed.
    bool update(std::span<const live::LoopStatus> loops, const std::function<std::vector<std::string>()>& notes);
    [[nodiscard]] bool has_screen() const { return keyboard_.has_value(); }

private:
    /// Of a loop's tone at the source, or its reports at the mixing point.
    enum class Feed : std::uint8_t { awaited, present, tone_lost, reports_lost };

    void announce_outages(std::span<const live::LoopStatus> loops);

    std::string job_;
    const SoundCard& card_;
    bool json_;
    std::optional<Keyboard> keyboard_;
    Screen screen_;
    std::optional<Seconds> due_;
    std::vector<Feed> feeds_;
};

/// How a loop ended, as a line of text and as JSON.
std::string loop_summary(const live::LoopStatus& loop);
std::vector<Json::Field> loop_fields(const live::LoopStatus& loop);

} // namespace natlock::app
