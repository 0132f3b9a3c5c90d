#include "model/loop/src/replay_lock.hpp"

#include "model/loop/src/arithmetic.hpp"

#include <algorithm>

namespace natlock::loop {
namespace {

// A delay in the loop makes every run longer without harm. So a run is measured against the shortest recent one,
// up to a point, and may exceed it by a few steps.
constexpr std::int64_t longest_usual_run = 3;
constexpr std::int64_t timing_allowance = 2;
constexpr std::int64_t colour_allowance = 1;

/// Hunting is this many reversals, each soon after the swing before. An overshoot has fewer.
constexpr int hunting_reversals = 8;
constexpr Seconds longest_hunting_pause = 2_s;
/// Fewer colour steps than this cannot swing the phase from outside one limit of lock to the dead space's far side.
constexpr std::int64_t least_colour_swing = 3;

} // namespace

void Episodes::add(Interval interval) {
    ++count;
    if (listed.size() == most_listed) {
        listed.pop_back();
    }
    listed.push_back(interval);
}

void LockFinder::Run::end() {
    if (length > 0) {
        std::rotate(earlier.begin(), earlier.begin() + 1, earlier.end());
        earlier.back() = length;
    }
    length = 0;
}

bool LockFinder::Run::extend(int new_sense, std::int64_t steps, std::int64_t allowance) {
    if (new_sense != sense) {
        end();
    }
    sense = new_sense;
    length += steps;
    return length > std::min(*std::min_element(earlier.begin(), earlier.end()), longest_usual_run) + allowance;
}

void LockFinder::swing(Swings& swings, int sense, Interval when) {
    if (when.start - swings.last_swing > longest_hunting_pause || swings.sense == 0) {
        swings = {sense, 0, when, when.end};
    }
    swings.last_swing = when.end;
    if (sense == swings.sense) {
        return;
    }
    swings.sense = sense;
    swings.span.end = when.end;
    if (++swings.reversals < hunting_reversals) {
        return;
    }
    if (hunt_ && swings.span.start > hunt_->end + longest_hunting_pause) {
        hunts_.add(*hunt_);
        hunt_.reset();
    }
    hunt_ = {hunt_.value_or(swings.span).start, when.end};
    unsettle(swings.span.start);
}

void LockFinder::unsettle(Seconds time) {
    if (locked()) {
        locks_.add({*settled_, std::max(time, *settled_)});
    }
    settled_.reset();
    held_ = 0_s;
}

void LockFinder::add(Command command, Interval when, std::int64_t pulses) {
    now_ = when.end;
    settled_ = settled_.value_or(when.start);
    bool out = is_fast(command);
    if (is_fast(command)) {
        swing(timing_swings_, timing_sense(command), when);
    } else if (pulses == 0) {
        return;
    } else if (fine_sense(command) != 0) {
        // Timing takes precedence, so it holds a run of colour steps up without ending it.
        out = timing_.extend(fine_sense(command), pulses, timing_allowance);
        swing(timing_swings_, fine_sense(command), when);
    } else if (colour_sense(command) != 0) {
        timing_.end();
        out = colour_.extend(colour_sense(command), pulses, colour_allowance);
        if (colour_.length >= least_colour_swing) {
            swing(colour_swings_, colour_sense(command), when);
        }
    } else {
        timing_.end();
        colour_.end();
    }
    if (out) {
        unsettle(when.start);
    } else if (settled_) {
        held_ += when.end - when.start;
    }
}

bool LockFinder::hunting() const {
    return hunt_ && now_ - hunt_->end <= 2 * longest_hunting_pause;
}

Episodes LockFinder::locks() const {
    Episodes all = locks_;
    if (locked()) {
        all.add({*settled_, now_});
    }
    return all;
}

Episodes LockFinder::hunts() const {
    Episodes all = hunts_;
    if (hunt_) {
        all.add(*hunt_);
    }
    return all;
}

} // namespace natlock::loop
