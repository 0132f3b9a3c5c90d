#include "io/system/library_chatter.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <unistd.h>

namespace natlock::app {

namespace {

/// The text of a failed assertion is silenced with the rest.
[[maybe_unused]] void explain_abort(int number) {
    constexpr std::string_view message = "natlock: stopped by an internal fault: set NATLOCK_DEBUG=1 to see it\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
    std::signal(number, SIG_DFL);
    std::raise(number);
}

} // namespace

void silence_libraries() {
    // These two C libraries let a program assign to stderr.
#if defined(__GLIBC__) || defined(__APPLE__)
    if (std::getenv("NATLOCK_DEBUG") == nullptr) {
        if (std::FILE* nowhere = std::fopen("/dev/null", "w")) {
            stderr = nowhere;
            std::signal(SIGABRT, explain_abort);
        }
    }
#endif
}

} // namespace natlock::app
