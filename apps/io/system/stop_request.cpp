#include "io/system/stop_request.hpp"

#include <atomic>
#include <csignal>

namespace natlock::app {
namespace {

std::atomic<int> requests{0};

void on_signal(int number) {
    // Not the second: timeout(1) and some shells deliver one request twice.
    if (++requests >= 3) {
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
}

} // namespace

void catch_stop_signals() {
    std::signal(SIGINT, on_signal);
    std::signal(SIGTERM, on_signal);
    if (std::signal(SIGHUP, on_signal) == SIG_IGN) {
        std::signal(SIGHUP, SIG_IGN); // under nohup
    }
}

bool stop_requested() {
    return requests > 0;
}

} // namespace natlock::app
