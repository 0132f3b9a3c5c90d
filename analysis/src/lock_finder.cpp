#include "lock_finder.hpp"

#include <natlock/loop/source.hpp>

#include <algorithm>

namespace natlock::analysis {
namespace {

/// No source in lock needs so many steps without a rest.
constexpr std::int64_t longest_run = 8;
/// With more pictures of delay than this, a comparator that does not allow for it cannot hold lock.
constexpr double greatest_delay = 2;

/// Hunting is this many reversals, each soon after the swing before. An overshoot has fewer.
constexpr int hunting_reversals = 8;
constexpr Seconds longest_hunting_pause = 2_s;
/// Fewer colour steps than this cannot swing the phase from outside one limit of lock to the dead space's far side.
constexpr std::int64_t least_colour_swing = 3;
/// Drift that opposes a swing shortens it, and lengthens the one before to at least this.
constexpr std::int64_t lopsided_colour_swing = 5;
/// Timing steps this close mean 75 ppb or more, which is three times what the phase shifter can follow.
constexpr Seconds spinning_interval = 6.5 * picture_period;
constexpr int spinning_steps = 4;

void list(Episodes& episodes, Interval interval) {
    ++episodes.count;
    if (episodes.listed.size() == Episodes::most_listed) {
        episodes.listed.pop_back();
    }
    episodes.listed.push_back(interval);
}

} // namespace

bool LockFinder::Runs::step(int sense, std::int64_t count) {
    if (sense != latest_.sense || latest_.rest > 0) {
        std::rotate(earlier_.begin(), earlier_.begin() + 1, earlier_.end());
        earlier_.back() = latest_;
        latest_ = {sense};
        unbroken_ = 0;
    }
    latest_.steps += count;
    unbroken_ += count;

    // The last few runs show the loop's delay, which lengthens every run and rest, and the drift, which undoes part
    // of each step. What is left of this run took out the error beyond the dead space, to within half a step.
    double delays = 0;
    double runs = 0;
    double net_steps = 0;
    double pictures = 1;
    for (const Run& run : earlier_) {
        if (run.steps > 0 && run.steps <= longest_run) {
            delays += static_cast<double>(std::min(run.steps, run.rest > 0 ? run.rest : run.steps) - 1);
            ++runs;
            net_steps += static_cast<double>(run.sense * sense * run.steps);
            pictures += static_cast<double>(run.steps + run.rest);
        }
    }
    // Steps already on their way are allowed for generously: lock is better placed early than missed.
    const double in_flight = 1.5 * std::min(runs > 0 ? std::round(delays / runs) : 1, greatest_delay);
    const double excess = (static_cast<double>(unbroken_) - in_flight - 0.5) * (1 - net_steps / pictures);
    return latest_.steps > longest_run || (unbroken_ > 2 && excess > 1);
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
        list(hunts_, *hunt_);
        hunt_.reset();
    }
    hunt_ = {hunt_.value_or(swings.span).start, when.end};
    unsettle(swings.span.start);
}

void LockFinder::unsettle(Seconds time) {
    if (locked()) {
        list(locks_, {*settled_, std::max(time, *settled_)});
    }
    settled_.reset();
    held_ = 0_s;
}

bool LockFinder::spins(int sense, Seconds time) {
    const bool close = sense == spin_.sense && time - spin_.last_step < spinning_interval;
    const bool counts = close && spin_.colour_since;
    spin_ = {sense, close ? std::min(spin_.steps + (counts ? 1 : 0), spinning_steps) : 0, time};
    return counts && spin_.steps == spinning_steps;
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
        out = timing_.step(fine_sense(command), pulses);
        out = spins(fine_sense(command), when.start) || out;
        swing(timing_swings_, fine_sense(command), when);
        // While the oscillator is far out the phase spins round, which reverses the colour steps but is not hunting.
        colour_.hold_up();
        colour_swings_ = {};
    } else if (colour_sense(command) != 0) {
        timing_.rest(pulses);
        out = colour_.step(colour_sense(command), pulses);
        spin_.colour_since = true;
        if (colour_.length() >= least_colour_swing || colour_.reversed() >= lopsided_colour_swing) {
            swing(colour_swings_, colour_sense(command), when);
        }
    } else {
        timing_.rest(pulses);
        colour_.rest(pulses);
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
        list(all, {*settled_, now_});
    }
    return all;
}

Episodes LockFinder::hunts() const {
    Episodes all = hunts_;
    if (hunt_) {
        list(all, *hunt_);
    }
    return all;
}

} // namespace natlock::analysis
