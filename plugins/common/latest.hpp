#pragma once

#include <array>
#include <atomic>

namespace natlock::plugins {

/// Hands the newest value from one thread to another, and neither ever waits: a triple buffer.
template <class Value>
class Latest {
public:
    void put(const Value& value) noexcept {
        slots_[writing_] = value;
        writing_ = between_.exchange(writing_ | fresh) & ~fresh;
    }

    const Value& get() noexcept {
        if ((between_ & fresh) != 0) {
            reading_ = between_.exchange(reading_) & ~fresh;
        }
        return slots_[reading_];
    }

private:
    static constexpr unsigned fresh = 4;

    std::array<Value, 3> slots_{};
    unsigned writing_ = 0;
    std::atomic<unsigned> between_ = 1;
    unsigned reading_ = 2;
};

} // namespace natlock::plugins
