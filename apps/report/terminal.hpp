#pragma once

#include "io/system/system.hpp"

#include <natlock/internal/number_text.hpp>

#include <chrono>

namespace natlock::app {

/// Writes results to standard output, buffered. Throws Failure on a full disk or a closed pipe.
void print(std::string_view text);
void flush_output();
/// Writes one line to standard error, made printable. Safe from any thread.
void warn(std::string_view message);
void inform(std::string_view message);
void report_error(std::string_view message);

/// Says that the last lines printed are a panel. The next message on the same terminal takes their place, so that it is
/// not drawn over. panel_lines() is 0 again after that, and after any print().
void mark_panel(std::size_t lines);
std::size_t panel_lines();

/// Text from a user or a file, with control characters and broken UTF-8 spelt out as \xNN.
std::string printable(std::string_view text);

bool output_is_terminal();

enum class Style : std::uint8_t { bold = 1, dim = 2, red = 31, green = 32, yellow = 33, cyan = 36 };
/// Styled text if standard output is a terminal and NO_COLOR is not set; otherwise the text unchanged.
std::string styled(std::string_view text, Style style);

/// The columns that UTF-8 text takes, at one for each character.
std::size_t width_of(std::string_view text);
/// Folded at spaces to fit 80 columns, with every line indented and ended.
std::string folded(std::string_view text, std::size_t indent);

/// A progress line on standard error: only on a terminal, and only once a job has run for half a second.
class Progress {
public:
    /// `total` is how much audio or simulated time the job covers, if that is known.
    Progress(std::string_view label, std::optional<Seconds> total);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void update(Seconds done);
    /// Removes the line, before other text goes to the terminal.
    void clear();

private:
    std::string label_;
    std::optional<Seconds> total_;
    std::chrono::steady_clock::time_point next_draw_;
    bool enabled_;
    bool drawn_ = false;
};

} // namespace natlock::app
