#pragma once

#include <natlock/dsp/units.hpp>

#include <chrono>
#include <functional>
#include <thread>

namespace natlock::test {

inline void sleep_for(Seconds time) {
    std::this_thread::sleep_for(std::chrono::duration<double>{time.value()});
}

/// Asks again and again until the answer is yes, or the time is up.
inline bool eventually(const std::function<bool()>& condition, Seconds patience = 30_s) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>{patience.value()};
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) {
            return false;
        }
        sleep_for(50_ms);
    }
    return true;
}

} // namespace natlock::test
