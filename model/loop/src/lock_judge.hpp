#pragma once

#include <natlock/loop/controller.hpp>

#include <algorithm>

namespace natlock::loop {

/// The most pictures in a row that may be missing before the syncs count as lost.
inline constexpr int longest_coast = 4;

/// The state of lock as a lamp shows it, from one picture to the next.
class LockJudge {
public:
    /// Call once a picture.
    void add(const std::optional<Observation>& picture) noexcept {
        if (!picture) {
            missing_ = std::min(missing_ + 1, longest_coast + 1);
            if (missing_ > longest_coast) {
                state_ = LockState::no_syncs;
                within_limits_ = 0;
            }
            return;
        }
        missing_ = 0;
        const Seconds timing = abs(shorter_way(picture->timing_error, picture->phase_error.has_value()));
        const bool phased = abs(shorter_way(picture->phase_error.value_or(0_deg))) <= locked_phase;
        within_limits_ = timing <= locked_timing && phased ? std::min(within_limits_ + 1, pictures_to_lock) : 0;
        state_ = timing > ComparatorLimits{}.coarse  ? LockState::coarse
                 : timing > locked_timing            ? LockState::fine
                 : within_limits_ < pictures_to_lock ? LockState::timed
                                                     : LockState::locked;
    }

    [[nodiscard]] LockState state() const noexcept { return state_; }

private:
    static constexpr int pictures_to_lock = 25;

    LockState state_ = LockState::no_syncs;
    int missing_ = 0;
    int within_limits_ = 0;
};

} // namespace natlock::loop
