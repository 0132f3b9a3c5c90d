#include "io/system/windows/console.hpp"
#include "io/system/system.hpp"
#include "io/system/windows/win32.hpp"

#include <cstdio>
#include <mutex>

namespace natlock::app {
namespace {

constexpr std::size_t output_buffer_bytes = 4096;

struct StandardStreams {
    Descriptor output = Descriptor::standard_output();
    Descriptor error = duplicate(GetStdHandle(STD_ERROR_HANDLE));
    bool output_is_console = output.is_terminal();
    std::mutex mutex;
    std::string unwritten; ///< for the output
};

/// Never destroyed, since a thread that was left behind may still write.
StandardStreams& streams() {
    static StandardStreams& only = *new StandardStreams;
    return only;
}

bool write_unwritten() {
    return streams().output.write(std::exchange(streams().unwritten, {}));
}

/// The console's own mode, while a Keyboard has changed it.
std::optional<DWORD> saved_mode;

std::optional<char> next_console_key(HANDLE console) {
    INPUT_RECORD record{};
    DWORD count = 0;
    while (PeekConsoleInputW(console, &record, 1, &count) != 0 && count > 0 &&
           ReadConsoleInputW(console, &record, 1, &count) != 0) {
        const KEY_EVENT_RECORD& key = record.Event.KeyEvent;
        if (record.EventType == KEY_EVENT && key.bKeyDown != 0 && key.uChar.UnicodeChar > 0 &&
            key.uChar.UnicodeChar < 0x80) {
            return static_cast<char>(key.uChar.UnicodeChar);
        }
    }
    return std::nullopt;
}

} // namespace

void take_standard_streams() {
    for (const Descriptor* stream : {&streams().output, &streams().error}) {
        if (DWORD mode = 0; GetConsoleMode(handle_of(*stream), &mode) != 0) {
            SetConsoleMode(handle_of(*stream), mode | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        }
    }
}

bool is_capable_terminal(Stream stream) {
    DWORD mode = 0;
    return GetConsoleMode(handle_of(stream == Stream::output ? streams().output : streams().error), &mode) != 0 &&
           (mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0 && !is_dumb_terminal();
}

std::size_t terminal_rows() {
    CONSOLE_SCREEN_BUFFER_INFO screen{};
    return GetConsoleScreenBufferInfo(handle_of(streams().output), &screen) != 0
               ? static_cast<std::size_t>(screen.srWindow.Bottom - screen.srWindow.Top + 1)
               : 0;
}

bool print_output_stream(std::string_view text) {
    const std::scoped_lock lock{streams().mutex};
    streams().unwritten += text;
    return (!streams().output_is_console && streams().unwritten.size() < output_buffer_bytes) || write_unwritten();
}

bool flush_output_stream() {
    const std::scoped_lock lock{streams().mutex};
    return write_unwritten();
}

void print_error_stream(std::string_view text) {
    streams().error.write(text);
}

Keyboard::Keyboard() {
    if (DWORD mode = 0; GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &mode) != 0) {
        saved_mode = mode;
        // A click in the window, or Ctrl-S in line input, would hold up the job behind its screen.
        const DWORD unwanted = ENABLE_QUICK_EDIT_MODE | ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT;
        SetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), (mode | ENABLE_EXTENDED_FLAGS) & ~unwanted);
    }
}

Keyboard::~Keyboard() {
    if (saved_mode) {
        FlushConsoleInputBuffer(GetStdHandle(STD_INPUT_HANDLE));
        SetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), *saved_mode);
    }
    saved_mode.reset();
}

std::optional<char> Keyboard::next_byte() {
    if (saved_mode) {
        return next_console_key(GetStdHandle(STD_INPUT_HANDLE));
    }
    Descriptor input = Descriptor::standard_input();
    DWORD waiting = 0;
    const bool readable = GetFileType(handle_of(input)) == FILE_TYPE_DISK ||
                          (PeekNamedPipe(handle_of(input), nullptr, 0, nullptr, &waiting, nullptr) != 0 && waiting > 0);
    char byte = 0;
    return readable && input.read({&byte, 1}) == 1U ? std::optional{byte} : std::nullopt;
}

} // namespace natlock::app
