#pragma once

// What the program needs of the operating system, apart from InputFile and OutputFile. The headers in this folder use
// only the standard library, so another system needs only other .cpp files.

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

/// Call it before any thread starts. A closed pipe or a file size limit then fails like any other write.
/// ALSA, JACK and libmpg123 write notes to the C library's `stderr`, with no switch that reaches them all, so it is
/// pointed at nothing unless NATLOCK_DEBUG is set.
void prepare_process();

/// From now on Ctrl-C, SIGTERM and a closed terminal ask the job to finish in good order, instead of ending the
/// program. The third such signal ends it all the same.
void catch_stop_signals();
bool stop_requested();

/// How far local time is ahead of UTC now.
std::chrono::minutes local_zone();

/// Converts from WINDOWS-1252, UTF-16LE, UTF-16BE, UTF-32LE or UTF-32BE. Nothing if the bytes are not valid in it.
std::optional<std::string> convert_to_utf8(std::string bytes, const char* encoding);

enum class Stream : std::uint8_t { output, error };
/// Whether it is a terminal that obeys escape sequences.
bool is_capable_terminal(Stream stream);
/// The height of standard output's window; 0 if it is not known.
std::size_t terminal_rows();
/// Writes to standard error as it is, and not through `stderr`. A failure has nowhere to be reported.
void print_error_stream(std::string_view text);

/// Single keys from standard input. While it lives, a terminal neither echoes them nor waits for Enter. Make one at a
/// time.
class Keyboard {
public:
    Keyboard();
    Keyboard(const Keyboard&) = delete;
    Keyboard& operator=(const Keyboard&) = delete;
    ~Keyboard();

    /// The next key, if one has been pressed. Arrow and function keys are left out.
    std::optional<char> key();
};

} // namespace natlock::app
