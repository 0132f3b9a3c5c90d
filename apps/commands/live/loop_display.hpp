#pragma once

#include "apps/commands/live/loop_status.hpp"
#include "apps/io/sound_card.hpp"
#include "apps/report/json.hpp"
#include "apps/report/panel.hpp"

namespace natlock::app {

/// What either end shows as it runs: a panel on a terminal, otherwise rows once a second, and nothing with --json.
class LoopDisplay {
public:
    LoopDisplay(std::string job, const SoundCard& card, bool json);

    /// `notes` gives the lines under the panel's table. False once q has been pressed.
    bool update(std::span<const LoopStatus> loops, const std::function<std::vector<std::string>()>& notes);
    [[nodiscard]] bool has_panel() const { return keyboard_.has_value(); }

private:
    std::string job_;
    const SoundCard& card_;
    bool json_;
    std::optional<Keyboard> keyboard_;
    Panel panel_;
    std::optional<Seconds> due_;
};

/// How a loop ended, as a line of text and as JSON.
std::string loop_summary(const LoopStatus& loop);
std::vector<Json::Field> loop_fields(const LoopStatus& loop);

} // namespace natlock::app
