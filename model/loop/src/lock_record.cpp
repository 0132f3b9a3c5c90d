#include "model/loop/src/lock_record.hpp"

#include <algorithm>

namespace natlock::loop {
namespace {

// An error that only passes through its limits on the way to the other side has not reached a stage.
constexpr Seconds stage_hold = 1_s;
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

} // namespace

void LockRecord::add(Seconds time, const Observation& error) noexcept {
    now_ = time;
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
    largest_.timing_error = std::max(largest_.timing_error, abs(error.timing_error));
    if (error.phase_error) {
        largest_.phase_error = std::max(largest_.phase_error.value_or(0_deg), abs(phase));
    }
    timing_swings_.add(time, timing_side);
    // A phase that slips whole cycles changes sides too, but only by way of 180°.
    if (timing_side != 0 || abs(phase) > 90_deg) {
        phase_swings_ = {};
    } else {
        phase_swings_.add(time, phase_side);
    }
}

Stages LockRecord::stages() const noexcept {
    const auto held = [this](std::optional<Seconds> since) {
        return since && (now_ - *since >= stage_hold || *since == 0_s) ? since : std::nullopt;
    };
    return {held(since_.coarse), held(since_.timed), held(since_.phased), held(since_.within)};
}

void LockRecord::Swings::add(Seconds time, int side) {
    if (side == 0 || side == side_) {
        return;
    }
    count_ = side_ == 0 ? 0 : time - last_ > longest_swing ? 1 : std::min(count_ + 1, swings_to_hunt);
    side_ = side;
    last_ = time;
}

bool LockRecord::Swings::continuing(Seconds now) const {
    return count_ == swings_to_hunt && now - last_ <= longest_swing;
}

} // namespace natlock::loop
