#pragma once

#include <natlock/dsp/units.hpp>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

/// Writes results to standard output, buffered. Throws Failure on a full disk or a closed pipe.
void print(std::string_view text);
void flush_output();
/// Writes to standard error as it is.
void print_error_stream(std::string_view text);
/// Writes one line to standard error, made printable. Safe from any thread.
void warn(std::string_view message);
void report_error(std::string_view message);

/// Text from a user or a file, with control characters and broken UTF-8 spelt out as \xNN.
std::string printable(std::string_view text);

bool output_is_terminal();

enum class Style : std::uint8_t { bold = 1, dim = 2, inverse = 7, red = 31, green = 32, yellow = 33, cyan = 36 };
/// Styled text if standard output is a terminal and NO_COLOR is not set; otherwise the text unchanged.
std::string styled(std::string_view text, Style style);

/// A position or a length for people: "12.345 s", "3:05.120", "1:02:03.400".
std::string clock_text(Seconds time, int decimals = 3);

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
