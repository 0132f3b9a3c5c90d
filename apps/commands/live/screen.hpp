#pragma once

// What a job on a sound card shows in the terminal.

#include "io/card/sound_card.hpp"
#include "report/terminal.hpp"

#include <natlock/coder/command.hpp>

namespace natlock::app {

/// Lines on a terminal that are redrawn in place. The last drawing stays on the screen, and messages go above it.
class Screen {
public:
    /// Does nothing if the lines are as they were.
    void draw(const std::vector<std::string>& lines);

private:
    std::string drawn_;
};

/// The top line of a screen: the job, the card, the time and the xruns.
std::string card_heading(std::string_view job, const SoundCard& card);

/// The eight lamps of a decoder, with this command's lit, and the two lines of names that go above them.
std::string lamps(Command lit);
std::vector<std::string> lamp_names();
/// A cell of the lamps' width with the text in its middle.
std::string lamp_cell(std::string_view text);

constexpr bool is_quit(std::optional<char> key) {
    return key && (*key == 'q' || *key == 'Q');
}

/// The last thing that a live job does: warns of any xruns, and throws if the card went away.
void conclude(const SoundCard& card);

} // namespace natlock::app
