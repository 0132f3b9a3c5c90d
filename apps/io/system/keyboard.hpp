#pragma once

#include <optional>
#include <termios.h>

namespace natlock::app {

/// Single keys from standard input. While it lives, a terminal neither echoes them nor waits for Enter.
class Keyboard {
public:
    Keyboard();
    Keyboard(const Keyboard&) = delete;
    Keyboard& operator=(const Keyboard&) = delete;
    ~Keyboard();

    /// The next key, if one has been pressed. Arrow and function keys are left out.
    std::optional<char> key();

private:
    [[nodiscard]] std::optional<char> next_byte() const;

    std::optional<termios> saved_;
};

} // namespace natlock::app
