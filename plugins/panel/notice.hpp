#pragma once

#include <chrono>
#include <string>

namespace natlock::plugins {

/// Words that are shown for a while.
class Notice {
public:
    void show(std::string text, std::chrono::seconds time = std::chrono::seconds{10}) {
        text_ = std::move(text);
        end_ = std::chrono::steady_clock::now() + time;
    }
    /// Empty once its time is up.
    [[nodiscard]] std::string text() const { return std::chrono::steady_clock::now() < end_ ? text_ : ""; }

private:
    std::string text_;
    std::chrono::steady_clock::time_point end_;
};

} // namespace natlock::plugins
