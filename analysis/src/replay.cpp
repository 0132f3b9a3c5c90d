#include "replay.hpp"

#include <natlock/loop/lock_monitor.hpp>

#include <algorithm>
#include <utility>

namespace natlock::analysis {
namespace {

/// A decoder takes about this long over any change, which shifts every command alike.
constexpr Seconds usual_decision_time = 10_ms;
/// The standard deviation of the time that a decoder takes to trust a returning tone, as a share of it.
constexpr double return_spread = 0.05;
/// For so long after lock is placed, the steps may still be taking out an error.
constexpr Seconds lock_accuracy = lock_hold - LockFinder::least_hold;
/// The mobile variant is recognised from this many colour commands that keep to fields, if they are this share of all.
constexpr std::int64_t least_field_commands = 4;
constexpr double least_field_share = 0.25;
/// Over a longer time, the recording's clock may have slipped by part of a field.
constexpr Seconds longest_field_count = 10_s;

/// The standard deviation of the time for which a source obeys one Fast, about its length on the line. Its decoder
/// takes longer over some changes than others, and the more so in noise.
Seconds edge_jitter(Decibels signal_to_noise) {
    return 0.3_ms + 5_ms / power_ratio(signal_to_noise);
}

bool is_odd_fields(Seconds time) {
    return std::abs(std::remainder(time / field_period - 1, 2)) < 0.2;
}

} // namespace

Heard heard_from(const ToneSpan& span, Hertz sample_rate, Seconds look_ahead) {
    const Seconds wait = to_seconds(span.decided_sample - span.start_sample, sample_rate) - look_ahead;
    return {span.command, to_seconds(span.end_sample, sample_rate), std::max(wait, 0_s),
            span.reading ? std::optional{span.reading->signal_to_noise} : std::nullopt};
}

/// The source's picture pulses are not on the line. A command of whole pictures meets that many wherever they fall;
/// any other is given its fair share.
std::int64_t Replay::count_pulses(Seconds duration) {
    const double pictures = duration / picture_period;
    if (std::abs(pictures - std::round(pictures)) < 0.2) {
        return std::llround(pictures);
    }
    const std::int64_t pulses = std::max(std::llround(pictures + spare_pulses_), 0LL);
    spare_pulses_ += pictures - static_cast<double>(pulses);
    return pulses;
}

/// Only the mobile variant changes its colour command between the two fields of a picture.
void Replay::look_for_fields(Command command, Interval when) {
    if (colour_sense(command) == 0) {
        return;
    }
    const Seconds since = when.start - std::exchange(last_colour_, when.start);
    ++colour_commands_;
    field_commands_ +=
        is_odd_fields(when.end - when.start) || (since < longest_field_count && is_odd_fields(since)) ? 1 : 0;
    lock_.set_mobile(mobile());
}

bool Replay::mobile() const {
    return field_commands_ >= least_field_commands &&
           static_cast<double>(field_commands_) >= least_field_share * static_cast<double>(colour_commands_);
}

Corrections Replay::corrections() const {
    return {now_.time, now_.timing, mobile() ? now_.mobile_phase : now_.phase, oscillator_.correction()};
}

void Replay::run(Command command, Seconds end, bool pulse) {
    const Seconds duration = end - now_.time;
    now_.gained[static_cast<std::size_t>(Trims::heard)] += duration * oscillator_.correction().value();
    now_.gained[static_cast<std::size_t>(Trims::sent)] += duration * wired_oscillator_.correction().value();
    // To retard the mixing point is to advance the source against it.
    const bool genlock = steering_ == Steering::genlock;
    const Command driven = genlock ? inverted(command) : command;
    drive_unit_.run(driven, duration);
    if (pulse) {
        drive_unit_.picture_pulse(driven);
        phase_shifter_.pulse(command);
        oscillator_.picture_pulse(command);
        if (command != Command::no_tone) {
            wired_oscillator_.picture_pulse(command);
        }
        if (!mobile() || colour_sense(command) == 0) {
            drift_.add(end, command);
        }
    }
    now_.time = end;
    now_.timing = genlock ? 0_s - drive_unit_.advance() : drive_unit_.advance();
    now_.phase = phase_shifter_.advance();
}

/// A decoder drops a lost tone sooner than it trusts one that returns, so the source misses more than the dropout.
void Replay::add(const Heard& heard, Callback<Corrections> on_change) {
    const Seconds start = now_.time;
    const bool tone_returns = last_.command == Command::no_tone && start - resumed_ > longest_lead_in;
    if (tone_returns) {
        deaf_until_ = start + heard.decision_time - std::max(last_.decision_time, usual_decision_time);
    }
    if (deaf_until_ > start) {
        obey(Command::no_tone, std::min(deaf_until_, heard.end), on_change);
    }
    // A decision that had to wait for the one before, as at the start of a recording, says nothing of this edge.
    const Seconds decided = start + heard.decision_time;
    const bool own_decision = decided > last_decided_.value_or(decided) + usual_decision_time;
    if (heard.command != Command::no_tone || heard.end - resumed_ > longest_lead_in) {
        last_decided_ = decided;
    }
    const Seconds slow_by = own_decision ? std::max(heard.decision_time - usual_decision_time, 0_s) : 0_s;
    Seconds jitter;
    if (is_fast(heard.command) && heard.signal_to_noise) {
        jitter = edge_jitter(*heard.signal_to_noise) +
                 (tone_returns ? usual_decision_time / 2 + slow_by * return_spread : slow_by / 2);
    } else if (is_fast(last_.command) && heard.signal_to_noise) {
        jitter = slow_by / 2;
    }
    now_.edge_variance += std::pow(jitter.value() * DriveUnit::fast_rate(Command::fast_advance), 2);
    if (heard.end > now_.time) {
        obey(heard.command, heard.end, on_change);
    }
    last_ = heard;
}

void Replay::obey(Command command, Seconds end, Callback<Corrections> on_change) {
    const Corrections before = corrections();
    const Seconds start = now_.time;
    const std::int64_t pulses = count_pulses(end - start);
    const std::int64_t fields = std::llround((end - start) / field_period);
    look_for_fields(command, {start, end});
    if (is_correction(command)) {
        on_change(before);
        const Degrees mobile_phase = now_.mobile_phase;
        const Degrees mobile_turn = 2 * PhaseShifter::step() * static_cast<double>(fields * colour_sense(command));
        for (std::int64_t pulse = 1; pulse <= std::max<std::int64_t>(pulses, 1); ++pulse) {
            const double share = static_cast<double>(pulse) / static_cast<double>(std::max(pulses, pulse));
            run(command, pulse < pulses ? start + (end - start) * share : end, pulses > 0);
            now_.mobile_phase = mobile_phase + mobile_turn * share;
            on_change(corrections());
        }
        for (std::int64_t field = fields; mobile() && colour_sense(command) != 0 && field-- > 0;) {
            drift_.add(end - field_period * static_cast<double>(field), command, 2);
        }
    } else {
        run(command, end, pulses > 0);
    }
    now_.command = command;
    now_.pulses = pulses;
    lock_.add(command, {start, end}, {pulses, mobile() ? fields : pulses});
    const std::optional<Interval> timed = lock_.timed();
    start_.add(now_, timed);
    if (command == Command::no_tone || command == Command::test) {
        return;
    }

    last_tone_ = end;
    if (acquiring_) {
        acquired_ = timing_sense(command) == 0 ? start : end;
    }
    acquiring_ = is_fast(command) || (acquiring_ && timing_sense(command) != 0);
    if (lock_.settled() == start) {
        settled_ = before;
    }
    if (!at_first_lock_ && timed) {
        at_first_lock_ = settled_;
    }
}

void Replay::skip(Seconds end) {
    if (last_tone_) {
        *last_tone_ += end - now_.time;
    }
    resumed_ = end;
    last_decided_.reset();
    start_.skip();
    run(Command::no_tone, end, false);
}

SourceReport Replay::result() const {
    SourceReport result;
    result.total = corrections();
    if (!last_tone_) {
        return result;
    }
    result.at_first_lock = at_first_lock_;
    result.last_correction = lock_.last_correction();
    result.mobile = mobile();
    result.locks = lock_.locks();
    result.hunts = lock_.hunts();

    const bool lost = now_.time - *last_tone_ > longest_run_on;
    LockVerdict verdict = lost ? LockVerdict{{}, Reason::tone_lost} : lock_.verdict();
    result.hunting = !lost && lock_.hunting();
    if (result.hunting) {
        verdict = {{}, Reason::hunting};
    }
    result.lock = verdict.lock;
    result.since = verdict.since;
    result.unknown.lock = verdict.reason;
    result.last_lock_open = !lost && lock_.last_lock_open();

    const Start start =
        start_.result(mobile()).value_or(Start::unknown(verdict.lock ? Reason::too_soon : verdict.reason));
    result.starting_error = start.error;
    result.starting_drift = start.drift;
    result.unknown.starting_error = start.no_error;
    result.unknown.starting_drift = start.no_drift;
    result.tuned = start.tuned;
    if (start.tuned == false) {
        result.total.oscillator = 0_ppb;
    } else {
        result.oscillator_at_end_of_range = oscillator_.at_end_of_range();
    }

    const bool steps_follow_drift = !lost && !acquiring_ && !result.hunting && !lock_.steps_stopped() &&
                                    verdict.reason != Reason::only_normal && verdict.reason != Reason::reversing;
    const std::optional<Interval> timed = lock_.timed();
    const Seconds from = std::max({*last_tone_ - DriftMeter::memory, timed ? timed->start + lock_accuracy : acquired_,
                                   resumed_, lock_.reversed().value_or(0_s)});
    if (steps_follow_drift && !drift_.trimming(from, *last_tone_) && (timed || drift_.steady(from, *last_tone_))) {
        result.drift = drift_.between(from, *last_tone_);
    }
    result.unknown.drift = result.drift                                               ? Reason::none
                           : steps_follow_drift && drift_.trimming(from, *last_tone_) ? Reason::trimming
                           : steps_follow_drift || verdict.lock                       ? Reason::too_soon
                                                                                      : verdict.reason;
    return result;
}

} // namespace natlock::analysis
