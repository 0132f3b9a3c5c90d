#include "io/system/system.hpp"

#include <cstdio>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

namespace natlock::app {
namespace {

/// The terminal's own mode, while a Keyboard has changed it.
std::optional<termios> saved_mode;

/// A job in the background would be stopped if it touched the terminal.
bool owns_terminal() {
    return tcgetpgrp(STDIN_FILENO) == getpgrp();
}

} // namespace

bool is_capable_terminal(Stream stream) {
    return isatty(stream == Stream::output ? STDOUT_FILENO : STDERR_FILENO) == 1 && !is_dumb_terminal();
}

std::size_t terminal_rows() {
    winsize window{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 ? window.ws_row : 0;
}

bool print_output_stream(std::string_view text) {
    return std::fwrite(text.data(), 1, text.size(), stdout) == text.size();
}

bool flush_output_stream() {
    return std::fflush(stdout) == 0;
}

void print_error_stream(std::string_view text) {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, text.data(), text.size());
}

Keyboard::Keyboard() {
    if (termios mode{}; owns_terminal() && tcgetattr(STDIN_FILENO, &mode) == 0) {
        saved_mode = mode;
        mode.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
        mode.c_iflag &= ~static_cast<tcflag_t>(IXON); // Ctrl-S would hold up the job behind its screen
        mode.c_cc[VMIN] = 1;
        mode.c_cc[VSUSP] = _POSIX_VDISABLE; // Ctrl-Z would leave the terminal in this mode, and starve the card
        tcsetattr(STDIN_FILENO, TCSANOW, &mode);
    }
}

Keyboard::~Keyboard() {
    if (saved_mode && owns_terminal()) {
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &*saved_mode);
    }
    saved_mode.reset();
}

std::optional<char> Keyboard::next_byte() {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    char byte = 0;
    const bool readable = (isatty(STDIN_FILENO) == 0 || (saved_mode && owns_terminal())) && poll(&input, 1, 0) == 1;
    return readable && read(STDIN_FILENO, &byte, 1) == 1 ? std::optional{byte} : std::nullopt;
}

} // namespace natlock::app
