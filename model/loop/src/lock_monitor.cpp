#include <natlock/loop/lock_monitor.hpp>

#include <algorithm>
#include <utility>

namespace natlock {
namespace {

// An error that only passes through its limits on the way to the other side has not reached a stage.
constexpr Seconds stage_hold = 1_s;
constexpr int pictures_to_light = 25; // the same second, for the lamp
// Nothing is known of lock across a longer gap in the pictures.
constexpr Seconds longest_unseen = 2_s;
// "One or two over-runs" are part of an ordinary lock (P.1 section 2); hunting has more, without a long pause.
constexpr int swings_to_hunt = 6;
constexpr Seconds longest_swing = 25_s;

template <class Unit>
int side_of(Quantity<Unit> error, Quantity<Unit> limit) {
    return error > limit ? 1 : error < -limit ? -1 : 0;
}

void keep(std::optional<Seconds>& since, bool holds, Seconds time) {
    if (!holds) {
        since.reset();
    } else if (!since) {
        since = time;
    }
}

void keep_largest(Observation& largest, const Observation& error) {
    largest.timing_error = std::max(largest.timing_error, abs(error.timing_error));
    if (error.phase_error) {
        largest.phase_error = std::max(largest.phase_error.value_or(0_deg), abs(*error.phase_error));
    }
}

} // namespace

void LockMonitor::add(Seconds time, const std::optional<Observation>& picture) noexcept {
    missing_ = picture ? 0 : std::min(missing_ + 1, most_missing + 1);
    if (missing_ > most_missing) {
        state_ = LockState::no_syncs;
        pictures_within_ = 0;
    }
    if (!picture) {
        return;
    }
    const std::optional<Degrees>& phase = picture->phase_error;
    const Observation error{shorter_way(picture->timing_error, phase.has_value()),
                            phase ? std::optional{shorter_way(*phase)} : std::nullopt};
    const bool was_running = held(since_.within);
    compare(time, error);

    pictures_within_ = since_.within ? std::min(pictures_within_ + 1, pictures_to_light) : 0;
    state_ = !since_.coarse                         ? LockState::coarse
             : !since_.timed                        ? LockState::fine
             : pictures_within_ < pictures_to_light ? LockState::timed
                                                    : LockState::locked;
    const bool running = held(since_.within);
    if (running && !history_) {
        history_ = {*since_.within, largest_};
    }
    if (history_) {
        keep_largest(history_->largest, error);
        history_->losses += was_running && !running ? 1 : 0;
        history_->pictures_outside += since_.within ? 0 : 1;
    }
}

void LockMonitor::compare(Seconds time, const Observation& error) noexcept {
    if (time - std::exchange(now_, time) > longest_unseen) {
        since_ = {};
    }
    const Degrees phase = error.phase_error.value_or(0_deg);
    const int timing_side = side_of(error.timing_error, locked_timing);
    const int phase_side = side_of(phase, phase_limit_);
    if (!since_.within) {
        largest_ = {};
    }
    keep(since_.coarse, abs(error.timing_error) <= coarse_limit_, time);
    keep(since_.timed, timing_side == 0, time);
    keep(since_.phased, error.phase_error && phase_side == 0, time);
    keep(since_.within, timing_side == 0 && phase_side == 0, time);
    keep_largest(largest_, error);
    timing_swings_.add(time, timing_side);
    // A phase that slips whole cycles changes sides too, but only by way of 180°.
    if (timing_side != 0 || abs(phase) > 90_deg) {
        phase_swings_ = {};
    } else {
        phase_swings_.add(time, phase_side);
    }
}

bool LockMonitor::held(const std::optional<Seconds>& since) const noexcept {
    return since && (now_ - *since >= stage_hold || *since == 0_s);
}

LockStages LockMonitor::stages() const noexcept {
    const auto if_held = [this](std::optional<Seconds> since) { return held(since) ? since : std::nullopt; };
    return {if_held(since_.coarse), if_held(since_.timed), if_held(since_.phased), if_held(since_.within)};
}

std::optional<LockRun> LockMonitor::run() const noexcept {
    return held(since_.within) ? std::optional{LockRun{*since_.within, now_ - *since_.within, largest_}} : std::nullopt;
}

std::optional<Seconds> LockMonitor::lock() const noexcept {
    return since_.within && now_ - *since_.within >= lock_hold - 1_us ? since_.within : std::nullopt;
}

void LockMonitor::Swings::add(Seconds time, int side) {
    if (side == 0 || side == side_) {
        return;
    }
    count_ = side_ == 0 ? 0 : time - last_ > longest_swing ? 1 : std::min(count_ + 1, swings_to_hunt);
    side_ = side;
    last_ = time;
}

bool LockMonitor::Swings::continuing(Seconds now) const {
    return count_ == swings_to_hunt && now - last_ <= longest_swing;
}

} // namespace natlock
