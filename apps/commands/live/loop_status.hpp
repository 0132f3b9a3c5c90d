#pragma once

#include "model/loop/src/lock_record.hpp"

namespace natlock::app {

/// An unbroken run of pictures within the limits of lock, at least a second long.
struct LockRun {
    Seconds start;
    Seconds length;
    Seconds max_timing_error;
    Degrees max_phase_error;
};

/// All that has happened since a source first locked.
struct LockHistory {
    Seconds first_lock;
    std::int64_t losses = 0;
    Seconds worst_timing_error{};
    Degrees worst_phase_error{};
    std::int64_t pictures_outside = 0; ///< of the limits of lock
};

/// How one loop stands, as either end sees it.
struct LoopStatus {
    int source = 1;
    LockState state = LockState::no_syncs;
    Command command = Command::no_tone;
    std::optional<Observation> picture; ///< the last one seen
    std::optional<Seconds> loop_delay;
    std::optional<LockRun> lock; ///< the run that the last picture belongs to
    std::optional<LockHistory> history;
    std::int64_t pictures = 0;
    loop::LockRecord record;
    Seconds last_seen;

    void see(const Observation& next, Seconds time) noexcept;
    /// For a source that has started again.
    void forget_lock() noexcept;
};

} // namespace natlock::app
