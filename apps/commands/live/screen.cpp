#include "commands/live/screen.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {

void Screen::draw(const std::vector<std::string>& lines) {
    // What scrolls off the top, or wraps, could not be drawn over.
    const std::size_t rows = terminal_rows();
    const std::size_t height = rows > 1 ? std::min(lines.size(), rows - 1) : lines.size();
    std::string text;
    for (std::size_t line = 0; line < height; ++line) {
        text += "\033[K" + lines[line] + '\n';
    }
    if (const std::size_t shown = panel_lines(); text != drawn_ || shown == 0) {
        const std::string to_top = shown > 0 ? fmt::format("\033[{}A", shown) : "";
        print(fmt::format("\r{}\033[?7l{}\033[J\033[?7h", to_top, text));
        flush_output();
        drawn_ = text;
        mark_panel(height);
    }
}

std::string card_heading(std::string_view job, const SoundCard& card) {
    const std::int64_t xruns = card.xruns();
    return fmt::format(
        " {}   {}   {}   {} Hz   {}", styled(job, Style::bold), clock_text(card.elapsed(), 0),
        xruns > 0 ? styled(counted(xruns, "xrun"), Style::red) : counted(xruns, "xrun"), card.rate().value(),
        card.in_gap() ? styled("waiting for " + printable(card.name()), Style::red) : printable(card.name()));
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

void conclude(const SoundCard& card) {
    flush_output();
    if (card.xruns() > 0) {
        warn(fmt::format("{} on '{}', where sound may have been lost: {}", counted(card.xruns(), "xrun"), card.name(),
                         card.xrun_advice()));
    }
    if (card.gaps() > 0) {
        warn(fmt::format("'{}' was away {}, for {} in all", card.name(), counted(card.gaps(), "time"),
                         clock_text(card.gap_time())));
    }
    card.check();
}

} // namespace natlock::app
