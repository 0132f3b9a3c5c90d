#pragma once

#include "io/system/keyboard.hpp"

#include <natlock/coder/command.hpp>

#include <string>
#include <vector>

namespace natlock::app {

/// Lines on a terminal that are redrawn in place. The last drawing stays on the screen.
class Panel {
public:
    /// Does nothing if the lines are as they were.
    void draw(const std::vector<std::string>& lines);

private:
    std::string drawn_;
    std::size_t height_ = 0;
};

/// The eight lamps of a decoder, with this command's lit, and the two lines of names that go above them.
std::string lamps(Command lit);
std::vector<std::string> lamp_names();
/// A cell of the lamps' width with the text in its middle.
std::string lamp_cell(std::string_view text);

constexpr bool is_quit(char key) {
    return key == 'q' || key == 'Q';
}
/// Reads the next key, if there is one, and tells whether it was q.
bool quit_pressed(Keyboard& keyboard);

} // namespace natlock::app
