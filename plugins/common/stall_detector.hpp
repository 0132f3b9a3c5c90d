#pragma once

#include <chrono>
#include <optional>
#include <utility>

namespace natlock::plugins {

/// Tells whether audio is running, from a count that the audio thread raises. It is not for that thread.
class StallDetector {
public:
    explicit StallDetector(unsigned count = 0) : count_{count} {}

    /// Call it often. Audio is not running until the count has been seen to change.
    void update(unsigned count) {
        const auto now = std::chrono::steady_clock::now();
        if (count != std::exchange(count_, count)) {
            last_change_ = now;
        }
        running_ = last_change_ && now - *last_change_ < patience;
    }
    [[nodiscard]] bool running() const { return running_; }

private:
    /// Longer than a block of 4096 samples at 8 kHz, and short enough for a window to go blank within a second.
    static constexpr std::chrono::milliseconds patience{700};

    unsigned count_;
    std::optional<std::chrono::steady_clock::time_point> last_change_;
    bool running_ = false;
};

} // namespace natlock::plugins
