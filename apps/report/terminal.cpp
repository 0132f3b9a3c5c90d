#include "report/terminal.hpp"

#include "io/errors.hpp"
#include "io/text/text_encoding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>

namespace natlock::app {
namespace {

constexpr std::string_view erase_line = "\r\033[K";

std::atomic<std::size_t> marked_lines{0};

void print_message(std::string_view kind, std::string_view message) {
    flush_output_stream();
    if (const std::size_t lines = is_capable_terminal(Stream::error) ? marked_lines.exchange(0) : 0) {
        print_error_stream(fmt::format("\r\033[{}A\033[J", lines));
    }
    print_error_stream(fmt::format("{}natlock: {}{}\n", is_capable_terminal(Stream::error) ? erase_line : "", kind,
                                   printable(message)));
}

} // namespace

void mark_panel(std::size_t lines) {
    marked_lines = lines;
}

std::size_t panel_lines() {
    return marked_lines;
}

void print(std::string_view text) {
    if (!text.empty()) {
        mark_panel(0);
    }
    if (!print_output_stream(text)) {
        throw system_failure("write to", "standard output");
    }
}

void flush_output() {
    if (!flush_output_stream()) {
        throw system_failure("write to", "standard output");
    }
}

void warn(std::string_view message) {
    print_message("warning: ", message);
}

void inform(std::string_view message) {
    print_message("", message);
}

void report_error(std::string_view message) {
    print_message("", message);
}

std::string printable(std::string_view text) {
    std::string safe;
    while (!text.empty()) {
        const std::size_t length = utf8_length(text);
        const auto lead = static_cast<unsigned char>(text.front());
        const bool c1_control = length == 2 && lead == 0xC2 && static_cast<unsigned char>(text[1]) < 0xA0;
        if (length == 0 || lead < 0x20 || lead == 0x7F || c1_control) {
            safe += fmt::format("\\x{:02x}", lead);
            text.remove_prefix(1);
        } else {
            safe += text.substr(0, length);
            text.remove_prefix(length);
        }
    }
    return safe;
}

bool output_is_terminal() {
    static const bool terminal = is_capable_terminal(Stream::output);
    return terminal;
}

std::string styled(std::string_view text, Style style) {
    const char* no_colour = std::getenv("NO_COLOR");
    if (!output_is_terminal() || (no_colour != nullptr && *no_colour != '\0')) {
        return std::string{text};
    }
    return fmt::format("\033[{}m{}\033[0m", static_cast<int>(style), text);
}

std::size_t width_of(std::string_view text) {
    const auto starts_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; };
    return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

std::string folded(std::string_view text, std::size_t indent) {
    constexpr std::size_t columns = 80;
    std::string lines;
    while (!text.empty()) {
        std::size_t end = text.size();
        while (indent + width_of(text.substr(0, end)) > columns && text.find(' ') < end) {
            end = text.rfind(' ', end - 1);
        }
        lines += std::string(indent, ' ').append(text.substr(0, end)) + '\n';
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return lines;
}

Progress::Progress(std::string_view label, std::optional<Seconds> total)
    : label_{printable(label)}, total_{total},
      next_draw_{std::chrono::steady_clock::now() + std::chrono::milliseconds{500}}, enabled_{is_capable_terminal(
                                                                                         Stream::error)} {}

Progress::~Progress() {
    clear();
}

void Progress::update(Seconds done) {
    if (!enabled_ || std::chrono::steady_clock::now() < next_draw_) {
        return;
    }
    next_draw_ = std::chrono::steady_clock::now() + std::chrono::milliseconds{100};
    std::string bar;
    if (total_ && *total_ > 0_s) {
        constexpr int width = 24;
        const double fraction = std::clamp(done / *total_, 0.0, 1.0);
        bar = fmt::format("[{:.<{}}] {:3.0f}% ", std::string(static_cast<std::size_t>(fraction * width), '#'), width,
                          fraction * 100);
    }
    // Wrapping is off while the line is drawn, so that a long label cannot spill onto a second line.
    print_error_stream(fmt::format("{}\033[?7l{}{}  {}\033[?7h", erase_line, bar, clock_text(done, 0), label_));
    drawn_ = true;
}

void Progress::clear() {
    if (drawn_) {
        print_error_stream(erase_line);
        drawn_ = false;
    }
}

} // namespace natlock::app
