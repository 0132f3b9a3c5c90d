#include "apps/commands/live/loop_status.hpp"

#include <utility>

namespace natlock::app {

void LoopStatus::see(const Observation& next, Seconds time) noexcept {
    // Nothing is known of lock across a longer gap in the pictures.
    constexpr Seconds longest_gap = 2_s;
    if (time - std::exchange(last_seen, time) > longest_gap) {
        forget_lock();
    }
    picture = next;
    ++pictures;
    record.add(time, next);
    lock.reset();
    if (const std::optional<Seconds> start = record.stages().within) {
        lock = {*start, time - *start, record.largest().timing_error, record.largest().phase_error.value_or(0_deg)};
    }
}

void LoopStatus::forget_lock() noexcept {
    record = loop::LockRecord{};
    lock.reset();
}

} // namespace natlock::app
