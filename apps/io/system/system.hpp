#pragma once

// What the program needs of the operating system, apart from InputFile and OutputFile. The headers in this folder use
// only the standard library, so another system needs only another folder like posix/ and windows/.

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace natlock::app {

/// Call it before any thread starts. A closed pipe or a file size limit then fails like any other write.
/// ALSA, JACK and libmpg123 write notes to the C library's `stderr`, with no switch that reaches them all, so it is
/// pointed at nothing unless NATLOCK_DEBUG is set.
void prepare_process();
/// For this folder only: the handler for SIGABRT while `stderr` is silenced, and the text of an assertion with it.
void explain_abort(int signal);

/// From main()'s, without the program's name. On Windows they become UTF-8, and wildcards are expanded.
std::vector<std::string> program_arguments(int count, char** words);

/// From now on Ctrl-C, SIGTERM and a closed terminal ask the job to finish in good order, instead of ending the
/// program. The third such signal ends it all the same.
void catch_stop_signals();
bool stop_requested();

/// How far local time is ahead of UTC now.
std::chrono::minutes local_zone();

/// Converts from WINDOWS-1252, UTF-16LE, UTF-16BE, UTF-32LE or UTF-32BE. Nothing if the bytes are not valid in it.
std::optional<std::string> convert_to_utf8(std::string bytes, const char* encoding);

/// Whether a socket could not be bound because the address is not this machine's.
bool is_foreign_address(std::error_code error);

/// What to do when there is no sound card at all.
extern const char* const no_card_advice;

enum class Stream : std::uint8_t { output, error };
/// Whether it is a terminal that obeys escape sequences.
bool is_capable_terminal(Stream stream);
/// For this folder only: whether TERM says that the terminal does not.
bool is_dumb_terminal();
/// The height of standard output's window; 0 if it is not known.
std::size_t terminal_rows();
/// Standard output, buffered. On a failure they give false, and last_error() says why.
bool print_output_stream(std::string_view text);
bool flush_output_stream();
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

private:
    std::optional<char> next_byte();
};

} // namespace natlock::app
