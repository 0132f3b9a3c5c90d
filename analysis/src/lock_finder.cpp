#include "lock_finder.hpp"

#include <natlock/loop/lock_monitor.hpp>
#include <natlock/loop/source.hpp>

#include <algorithm>

namespace natlock::analysis {
namespace {

/// Hunting is this many reversals, each soon after the swing before. An overshoot has fewer.
constexpr int hunting_reversals = 8;
constexpr int reversals_per_cycle = 2;
constexpr Seconds longest_hunting_pause = 2_s;
/// Fewer colour steps than this cannot swing the phase from outside one limit of lock to the dead space's far side.
constexpr std::int64_t least_colour_swing = 3;
/// Swings of fewer steps than these may stay within the limits.
constexpr std::int64_t wide_colour_swing = 4;
constexpr std::int64_t wide_timing_swing = 5;
/// Drift that opposes a swing shortens it, and lengthens the one before to at least this.
constexpr std::int64_t lopsided_colour_swing = 5;
/// Timing steps this close mean 75 ppb or more, which is three times what the phase shifter can follow.
constexpr Seconds spinning_interval = 6.5 * picture_period;
constexpr int spinning_steps = 4;

/// Lock is placed no further than this from either end of the time in which it began.
constexpr Seconds lock_leeway = 4_s;
/// The phase shifter can follow 23.5 ppb, less the pictures that timing steps take, and a controller may stop short.
constexpr FrequencyOffset fastest_phased = 19_ppb;
/// A drift that was too fast this recently has not been shown to have slowed.
constexpr Seconds time_to_slow = 6_s;
/// The most colour steps in a row that a new drift asks for while the phase stays within its limits.
constexpr std::int64_t longest_drift_run = 5;
/// Runs one way make a rhythm from this many.
constexpr int least_rhythm = 4;
/// The share by which a rhythm may overstate the drift.
constexpr double rhythm_error = 0.4;
/// A crystal's drift can fade away from less than this, in colour steps or in timing steps, but not from more.
constexpr FrequencyOffset lasting_colour_drift = 0.4_ppb;
constexpr FrequencyOffset lasting_timing_drift = 4 * OscillatorCorrection::step();
/// Trains with no more than this between them may be trims, which stop when their work is done.
constexpr Seconds longest_trim_pause = 3.5 * picture_period;
/// A controller may pause for this long to see the effect of its commands.
constexpr Seconds longest_pause = 4_s;

} // namespace

void LockFinder::Rhythm::add(int run_sense, Seconds moved, Seconds end) {
    const FrequencyOffset latest{moved / (end - last)};
    runs = run_sense == sense ? std::min(runs + 1, least_rhythm) : 0;
    drift = runs > 1 ? (drift + latest) / 2 : latest;
    sense = run_sense;
    last = end;
}

void LockFinder::swing(Swings& swings, int sense, Interval when, bool wide) {
    if (when.start - swings.last_swing > longest_hunting_pause || swings.sense == 0) {
        swings = {sense, 0, when, when.end};
    }
    swings.last_swing = when.end;
    swings.last_wide = wide ? swings.reversals : swings.last_wide;
    if (sense == swings.sense) {
        return;
    }
    swings.sense = sense;
    swings.span.end = when.end;
    if (++swings.reversals < hunting_reversals) {
        return;
    }
    if (!swings.last_wide || swings.reversals - *swings.last_wide > reversals_per_cycle) {
        reversed_ = &swings == &timing_swings_ ? std::optional{when.end} : reversed_;
        doubt_until(when.end);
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
    if (confirmed_) {
        locks_.add({*confirmed_, std::max(time, *confirmed_)});
    }
    settled_.reset();
    confirmed_.reset();
    too_fast_.reset();
    timing_rhythm_ = colour_rhythm_ = {};
    held_ = held_without_doubt_ = colour_alone_ = 0_s;
}

void LockFinder::doubt_until(Seconds time) {
    doubted_ = std::max(doubted_, time);
    held_without_doubt_ = std::min(held_without_doubt_, now_ - time);
}

bool LockFinder::spins(int sense, Seconds time) {
    const bool close = sense == spin_.sense && time - spin_.last_step < spinning_interval;
    const bool counts = close && spin_.colour_since;
    spin_ = {sense, close ? std::min(spin_.steps + (counts ? 1 : 0), spinning_steps) : 0, time};
    return counts && spin_.steps == spinning_steps;
}

Excursion LockFinder::add_timing(int sense, Interval when, Pulses pulses) {
    const bool colour_between = spin_.colour_since;
    const Excursion excursion = timing_.step(sense, pulses.timing);
    const bool spinning = spins(sense, when.start) && !mobile_;
    swing(timing_swings_, sense, when, timing_.length() >= wide_timing_swing);
    // While the oscillator is far out the phase spins round, which reverses the colour steps but is not hunting.
    colour_.hold_up(pulses.colour);
    colour_swings_ = {};
    colour_alone_ = 0_s;

    const bool may_be_trim = !colour_between && when.start - timing_rhythm_.last <= longest_trim_pause;
    timing_rhythm_.add(sense, DriveUnit::step() * static_cast<double>(pulses.timing), when.end);
    if (!colour_between && timing_rhythm_.runs > 0 && timing_rhythm_.drift > fastest_phased) {
        too_fast_ = when.end;
    }
    timing_rhythm_.runs = may_be_trim ? 0 : timing_rhythm_.runs;
    colour_rhythm_.drift = colour_rhythm_.drift * (1 - rhythm_error) - OscillatorCorrection::step();
    if (colour_rhythm_.drift < OscillatorCorrection::step()) {
        colour_rhythm_ = {}; // the trim may have left no drift
    }
    return spinning ? Excursion::outside : excursion;
}

Excursion LockFinder::add_colour(int sense, Interval when, Pulses pulses) {
    timing_.rest(pulses.timing);
    Excursion excursion = colour_.step(sense, pulses.colour);
    spin_.colour_since = true;
    // A sudden change of drift, as when a source moves off, lengthens a run too.
    if (excursion == Excursion::outside && held_ > 2 * lock_leeway && colour_.length() <= longest_drift_run) {
        excursion = Excursion::doubtful;
    }
    if (colour_.length() >= least_colour_swing || colour_.reversed() >= lopsided_colour_swing) {
        swing(colour_swings_, sense, when, colour_.length() >= wide_colour_swing);
    }
    // There is a burst, so its phase was running round for as long as the drift was too fast.
    if (too_fast_) {
        doubt_until(*too_fast_);
        too_fast_.reset();
    }
    const Seconds moved =
        subcarrier_time(PhaseShifter::step()) * static_cast<double>(pulses.colour * (mobile_ ? 2 : 1));
    colour_rhythm_.add(sense, moved, when.end);
    colour_alone_ += moved * sense;
    return excursion;
}

void LockFinder::add(Command command, Interval when, Pulses pulses) {
    if (command == Command::no_tone || command == Command::test) {
        timing_.hold_up(pulses.timing);
        colour_.hold_up(pulses.colour);
        return;
    }
    now_ = when.end;
    settled_ = settled_.value_or(when.start);
    if (!is_fast(command) && (fine_sense(command) != 0 ? pulses.timing : pulses.colour) == 0) {
        return;
    }
    Excursion excursion = Excursion::within;
    const bool resumed = is_correction(command) && stepped_ && steps_stopped();
    if (is_fast(command)) {
        excursion = Excursion::outside;
        swing(timing_swings_, timing_sense(command), when, true);
    } else if (fine_sense(command) != 0) {
        excursion = add_timing(fine_sense(command), when, pulses);
    } else if (colour_sense(command) != 0) {
        excursion = add_colour(colour_sense(command), when, pulses);
    } else {
        timing_.rest(pulses.timing);
        colour_.rest(pulses.colour);
        quiet_ += when.end - when.start;
    }

    if (excursion == Excursion::outside) {
        unsettle(when.start);
    } else if (settled_) {
        held_ += when.end - when.start;
        held_without_doubt_ += when.end - when.start;
    }
    if (excursion == Excursion::doubtful || resumed) {
        doubt_until(when.end);
    }
    if (is_correction(command)) {
        stepped_ = !is_fast(command);
        last_correction_ = when.end;
        quiet_ = 0_s;
    }
    if (!confirmed_ && held_without_doubt_ >= least_hold) {
        const LockVerdict so_far = verdict();
        confirmed_ = so_far.reason == Reason::time_in_doubt ? so_far.since : so_far.lock;
    }
}

bool LockFinder::steps_stopped() const {
    const auto broken = [this](const Rhythm& rhythm, FrequencyOffset lasting, Seconds limit) {
        return rhythm.runs == least_rhythm && rhythm.drift > lasting &&
               *last_correction_ - rhythm.last < longest_pause && quiet_ * rhythm.drift.value() > 2 * limit;
    };
    return quiet_ > longest_pause &&
           (!stepped_ || broken(timing_rhythm_, lasting_timing_drift, locked_timing) ||
            broken(colour_rhythm_, lasting_colour_drift, subcarrier_time(locked_phase * (mobile_ ? 2 : 1))));
}

std::optional<Interval> LockFinder::timed() const {
    if (!settled_ || !stepped_) {
        return std::nullopt;
    }
    const Seconds end = steps_stopped() ? *last_correction_ : now_;
    const Seconds start = std::max(*settled_, reversed_.value_or(0_s));
    return held_ - (now_ - end) - (start - *settled_) >= least_hold ? std::optional{Interval{start, end}}
                                                                    : std::nullopt;
}

std::optional<Seconds> LockFinder::lock_time() const {
    const Seconds doubt = std::max(doubted_ - *settled_, 0_s);
    return doubt <= 2 * lock_leeway ? std::optional{*settled_ + doubt / 2} : std::nullopt;
}

LockVerdict LockFinder::verdict() const {
    if (!last_correction_) {
        return {{}, Reason::only_normal};
    }
    if (!settled_) {
        return {{}, Reason::not_locked};
    }
    if (steps_stopped()) {
        return {{}, Reason::steps_stopped, last_correction_};
    }
    if (reversed_ && now_ - *reversed_ <= 2 * longest_hunting_pause) {
        return {{}, Reason::reversing};
    }
    if (held_ < least_hold) {
        return {{}, Reason::too_soon, settled_};
    }
    if (too_fast_ && now_ - *too_fast_ < time_to_slow) {
        return {{}, Reason::no_colour_steps, settled_};
    }
    if (abs(colour_alone_) > 2 * locked_timing + DriveUnit::step()) {
        return {{}, Reason::syncs_not_steered, settled_};
    }
    if (const std::optional<Seconds> lock = lock_time()) {
        return {lock};
    }
    return {{}, held_without_doubt_ >= least_hold ? Reason::time_in_doubt : Reason::marginal, doubted_};
}

bool LockFinder::hunting() const {
    return hunt_ && now_ - hunt_->end <= 2 * longest_hunting_pause;
}

Episodes LockFinder::locks() const {
    Episodes all = locks_;
    if (const std::optional<Seconds> lock = verdict().lock; lock || confirmed_) {
        const Seconds start = lock ? *lock : *confirmed_;
        all.add({start, steps_stopped() ? std::max(*last_correction_, start) : now_});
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

} // namespace natlock::analysis
