#include "apps/commands/live/loop_status.hpp"

#include <algorithm>
#include <utility>

namespace natlock::app {

void LoopStatus::see(const Observation& next, Seconds time) noexcept {
    // Nothing is known of lock across a longer gap in the pictures.
    constexpr Seconds longest_gap = 2_s;
    const bool was_locked = lock.has_value();
    if (time - std::exchange(last_seen, time) > longest_gap) {
        record = loop::LockRecord{};
    }
    picture = next;
    ++pictures;
    record.add(time, next);
    lock.reset();
    if (const std::optional<Seconds> start = record.stages().within) {
        lock = {*start, time - *start, record.largest().timing_error, record.largest().phase_error.value_or(0_deg)};
    }
    if (lock && !history) {
        history = {lock->start, 0, lock->max_timing_error, lock->max_phase_error};
    }
    if (history) {
        const Seconds timing = abs(next.timing_error);
        const Degrees phase = abs(next.phase_error.value_or(0_deg));
        history->losses += was_locked && !lock ? 1 : 0;
        history->worst_timing_error = std::max(history->worst_timing_error, timing);
        history->worst_phase_error = std::max(history->worst_phase_error, phase);
        history->pictures_outside += timing > locked_timing || phase > locked_phase ? 1 : 0;
    }
}

void LoopStatus::forget_lock() noexcept {
    record = loop::LockRecord{};
    lock.reset();
    history.reset();
}

} // namespace natlock::app
