#pragma once

#include "tests/support/shell.hpp"
#include "tests/support/waiting.hpp"

#include <natlock/dsp/units.hpp>

#include <csignal>
#include <optional>

namespace natlock::test {

/// One program, running in a Shell's folder while the test goes on. It does not outlive this object or the test.
class Background {
public:
    /// `command` is a single program with its arguments and redirections, after any NAME=value settings.
    Background(const Shell& shell, const std::string& command);
    Background(const Background&) = delete;
    Background& operator=(const Background&) = delete;
    ~Background();

    [[nodiscard]] bool running();
    void signal(int number);
    /// Throws if the program is still running when the time is up. The status is -1 if a signal ended it.
    Outcome wait(Seconds patience = 120_s);
    Outcome stop(int signal_number = SIGINT);

    /// What it has printed so far.
    [[nodiscard]] std::string out() const { return shell_.read(log_ + ".out"); }
    [[nodiscard]] std::string err() const { return shell_.read(log_ + ".err"); }

private:
    const Shell& shell_;
    std::string command_;
    std::string log_;
    pid_t process_ = 0;
    std::optional<int> status_;
};

/// A UDP port of the loopback address that nothing is using.
int free_port();

} // namespace natlock::test
