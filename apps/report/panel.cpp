#include "report/panel.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sys/ioctl.h>
#include <unistd.h>

namespace natlock::app {

void Panel::draw(const std::vector<std::string>& lines) {
    // What scrolls off the top, or wraps, could not be drawn over.
    winsize window{};
    const bool sized = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_row > 1;
    const std::size_t height = sized ? std::min<std::size_t>(lines.size(), window.ws_row - 1U) : lines.size();
    std::string text;
    for (std::size_t line = 0; line < height; ++line) {
        text += "\033[K" + lines[line] + '\n';
    }
    if (text != drawn_) {
        const std::string to_top = height_ > 0 ? fmt::format("\033[{}A", height_) : "";
        print(fmt::format("\r{}\033[?7l{}\033[J\033[?7h", to_top, text));
        flush_output();
        drawn_ = text;
        height_ = height;
    }
}

std::string lamp_cell(std::string_view text) {
    return fmt::format("{:^9}", text);
}

std::string lamps(Command lit) {
    const Style colour = lit == Command::normal ? Style::green : lit == Command::test ? Style::cyan : Style::yellow;
    std::string row;
    for (const Command tone : all_tones) {
        row += tone == lit ? styled(lamp_cell("[#####]"), colour) : styled(lamp_cell("[     ]"), Style::dim);
    }
    return row;
}

std::vector<std::string> lamp_names() {
    std::vector<std::string> rows(2);
    for (const Command tone : all_tones) {
        const std::string_view name = name_of(tone);
        const std::size_t second_word = name.find('-') + 1;
        rows[0] += lamp_cell(name.substr(0, std::max<std::size_t>(second_word, 1) - 1));
        rows[1] += lamp_cell(name.substr(second_word));
    }
    return rows;
}

bool quit_pressed(Keyboard& keyboard) {
    return is_quit(keyboard.key().value_or('\0'));
}

} // namespace natlock::app
