#include "replay.hpp"

#include <algorithm>

namespace natlock::analysis {

/// The source's picture pulses are not on the line. A command of whole pictures meets that many wherever they fall;
/// any other is given its fair share.
std::int64_t Replay::count_pulses(Seconds duration) {
    const double pictures = duration / picture_period;
    if (std::abs(pictures - std::round(pictures)) < 0.2) {
        return std::llround(pictures);
    }
    const std::int64_t pulses = std::llround(pictures + spare_pulses_);
    spare_pulses_ += pictures - static_cast<double>(pulses);
    return pulses;
}

void Replay::run(Command command, Seconds end, bool pulse) {
    const Seconds duration = end - now_.corrections.time;
    now_.gained += duration * oscillator_.correction().value();
    drive_unit_.run(command, duration);
    if (pulse) {
        drive_unit_.picture_pulse(command);
        phase_shifter_.pulse(command);
        oscillator_.picture_pulse(command);
        drift_.add(end, command);
    }
    now_.corrections = {end, drive_unit_.advance(), phase_shifter_.advance(), oscillator_.correction()};
}

void Replay::add(Command command, Seconds end, Callback<Corrections> on_change) {
    const State before = now_;
    const Seconds start = before.corrections.time;
    const std::int64_t pulses = count_pulses(end - start);
    if (is_correction(command)) {
        on_change(now_.corrections);
        for (std::int64_t pulse = 1; pulse <= std::max<std::int64_t>(pulses, 1); ++pulse) {
            const double share = static_cast<double>(pulse) / static_cast<double>(std::max(pulses, pulse));
            run(command, pulse < pulses ? start + (end - start) * share : end, pulses > 0);
            on_change(now_.corrections);
        }
    } else {
        run(command, end, pulses > 0);
    }
    if (command == Command::no_tone || command == Command::test) {
        return;
    }

    last_tone_ = end;
    if (acquiring_) {
        acquired_ = timing_sense(command) == 0 ? start : end;
    }
    acquiring_ = is_fast(command) || (acquiring_ && timing_sense(command) != 0);
    lock_.add(command, {start, end}, pulses);
    if (lock_.settled() == start) {
        settled_ = before;
    }
    if (!at_first_lock_ && lock_.locked()) {
        at_first_lock_ = settled_.corrections;
        const Seconds from = settled_.corrections.time;
        if (const std::optional<Drift> drift = drift_.between(from, end); drift && resumed_ == 0_s) {
            start_ = work_back(*drift);
        }
    }
}

void Replay::skip(Seconds end) {
    last_tone_ += end - now_.corrections.time;
    resumed_ = end;
    run(Command::no_tone, end, false);
}

/// With the drift measured since the source settled. The error was all that the drive unit took out before then, and
/// all that the oscillator gained meanwhile.
StartingState Replay::work_back(const Drift& drift) const {
    const Seconds lock = settled_.corrections.time;
    const FrequencyOffset mean_correction{(now_.gained - settled_.gained) / (now_.corrections.time - lock)};
    const FrequencyOffset at_start = drift.offset - mean_correction;

    // Not every source has an oscillator correction unit. If the steps should have slowed and have not, it has none.
    const Seconds now = now_.corrections.time;
    const FrequencyOffset if_trimmed = at_start + now_.corrections.oscillator;
    const std::optional<Drift> lately = drift_.between(now - 2 * DriftMeter::shortest_time, now);
    if (lately && abs(if_trimmed - drift.offset) > 3 * OscillatorCorrection::step() &&
        2 * abs(lately->offset - drift.offset) < abs(lately->offset - if_trimmed)) {
        return {settled_.corrections.timing + lock * drift.offset.value(), drift.offset};
    }
    return {settled_.corrections.timing + settled_.gained + lock * at_start.value(), at_start};
}

SourceReport Replay::result() const {
    SourceReport result;
    result.total = now_.corrections;
    result.at_first_lock = at_first_lock_;
    result.start = start_;
    result.oscillator_at_end_of_range = oscillator_.at_end_of_range();
    result.locks = lock_.locks();
    result.hunts = lock_.hunts();
    if (now_.corrections.time - last_tone_ > longest_run_on) {
        return result;
    }
    result.settled = lock_.settled();
    result.lock = lock_.locked() ? lock_.settled() : std::nullopt;
    result.hunting = lock_.hunting();
    if (!acquiring_ && !result.hunting) {
        result.drift = drift_.between(
            std::max({last_tone_ - DriftMeter::memory, result.lock.value_or(acquired_), resumed_}), last_tone_);
    }
    return result;
}

} // namespace natlock::analysis
