// What the terminals of all systems have in common.

#include "io/system/system.hpp"

#include <csignal>
#include <cstdlib>

namespace natlock::app {

void explain_abort(int signal) {
    print_error_stream("natlock: stopped by an internal fault: set NATLOCK_DEBUG=1 to see it\n");
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

bool is_dumb_terminal() {
    const char* type = std::getenv("TERM");
    return type != nullptr && std::string_view{type} == "dumb";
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
