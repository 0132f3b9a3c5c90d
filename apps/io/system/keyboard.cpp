#include "io/system/keyboard.hpp"

#include <poll.h>
#include <unistd.h>

namespace natlock::app {
namespace {

/// A job in the background would be stopped if it touched the terminal.
bool owns_terminal() {
    return tcgetpgrp(STDIN_FILENO) == getpgrp();
}

} // namespace

Keyboard::Keyboard() {
    if (termios mode{}; owns_terminal() && tcgetattr(STDIN_FILENO, &mode) == 0) {
        saved_ = mode;
        mode.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
        mode.c_iflag &= ~static_cast<tcflag_t>(IXON); // Ctrl-S would hold up the job behind its panel
        mode.c_cc[VMIN] = 1;
        mode.c_cc[VSUSP] = _POSIX_VDISABLE; // Ctrl-Z would leave the terminal in this mode, and starve the card
        tcsetattr(STDIN_FILENO, TCSANOW, &mode);
    }
}

Keyboard::~Keyboard() {
    if (saved_ && owns_terminal()) {
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &*saved_);
    }
}

std::optional<char> Keyboard::next_byte() const {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    char byte = 0;
    const bool readable = (isatty(STDIN_FILENO) == 0 || (saved_ && owns_terminal())) && poll(&input, 1, 0) == 1;
    return readable && read(STDIN_FILENO, &byte, 1) == 1 ? std::optional{byte} : std::nullopt;
}

std::optional<char> Keyboard::key() {
    const std::optional<char> byte = next_byte();
    if (byte != '\033') {
        return byte;
    }
    // Page Up is ESC [ 5 ~, and must not pass for the key 5. A sequence ends on a character from @ up.
    std::optional<char> part = next_byte();
    if (const char kind = part.value_or('\0'); kind == '[' || kind == 'O') {
        do {
            part = next_byte();
        } while (part && *part < '@');
    }
    return {};
}

} // namespace natlock::app
