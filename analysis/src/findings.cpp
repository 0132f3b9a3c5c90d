#include "findings.hpp"

#include <natlock/equaliser/lineup.hpp>

#include <algorithm>

namespace natlock::analysis {
namespace {

using Code = Finding::Code;

/// What happens sooner than this was so when the recording began.
constexpr Seconds start_of_recording = 1_s;
/// The coder's tones are within this of their frequencies.
constexpr Hertz greatest_offset = 1_Hz;
/// So long without a step, a lock rests on Normal alone.
constexpr Seconds long_quiet = 20_s;
/// Enough of a hunt to show what it is.
constexpr Seconds few_swings = 2_s;
constexpr Decibels notable_fall = 10_dB;
/// Above this, noise is too far down for a change in it to matter.
constexpr Decibels ample_signal_to_noise = 30_dB;

void add(Report& report, const Finding& finding) {
    report.findings.push_back(finding);
    report.status = std::max(report.status, finding.status);
}

void add_if(bool found, Report& report, const Finding& finding) {
    if (found) {
        add(report, finding);
    }
}

bool only(Command command, const Report& report) {
    return report.commands[index_of(command)].spans == report.all_tones.spans;
}

Finding lock_finding(const Report& report) {
    const SourceReport& source = report.source;
    if (source.lock) {
        return *source.lock - report.tone->start < start_of_recording
                   ? Finding{Code::locked_throughout, Status::good}
                   : Finding{Code::locked, Status::good, source.lock};
    }
    switch (source.unknown.lock) {
    case Reason::not_locked:
        return {Code::not_locked, Status::warning};
    case Reason::too_soon:
        return {Code::too_soon, Status::warning, source.since};
    case Reason::only_normal:
        return {Code::only_normal};
    default:
        return {Code::lock_unknown, source.unknown.lock == Reason::time_in_doubt ? Status::good : Status::warning,
                source.since};
    }
}

void judge_source(Report& report) {
    const SourceReport& source = report.source;
    add_if(source.hunts.count > (source.hunting ? 1 : 0), report, {Code::hunted, Status::warning});
    if (source.hunting) {
        add(report, {Code::hunting, Status::bad, source.hunts.listed.back().start, few_swings});
    }
    add_if(source.locks.count > (source.last_lock_open ? 1 : 0), report, {Code::lost_lock, Status::warning});
    add_if((!source.hunting || source.lock) && report.find(Code::tone_lost) == nullptr, report, lock_finding(report));
    if (only(Command::normal, report)) {
        return;
    }
    const bool steers_syncs = std::any_of(all_tones.begin(), all_tones.end(), [&](Command command) {
        return timing_sense(command) != 0 && report.commands[index_of(command)].spans > 0;
    });
    add_if(source.lock && !steers_syncs, report, {Code::colour_only});
    add_if(source.lock && report.tone->end - source.last_correction.value_or(0_s) > long_quiet, report,
           {Code::quiet, Status::note, source.last_correction});
    add(report, {Code::corrections, Status::note, report.end_of_fast});
    // A source that was locked from the start has no other state to tell, and the want of a lock is told already.
    if (source.at_first_lock && source.at_first_lock->time - report.tone->start >= start_of_recording) {
        add_if(source.starting_error || source.starting_drift, report, {Code::starting_state});
        add_if(!source.starting_error || !source.starting_drift, report, {Code::starting_state_unknown});
    }
    add_if(source.tuned == false, report, {Code::untuned});
    add_if(source.mobile, report, {Code::mobile});
    add_if(source.drift.has_value(), report, {Code::drift});
    add_if(!source.drift && source.unknown.drift != source.unknown.lock, report, {Code::drift_unknown});
    add_if(source.oscillator_at_end_of_range, report, {Code::end_of_tuning_range, Status::warning});
}

void judge_tones(Report& report, const ToneReading& mean) {
    std::vector<std::pair<Dbfs, Command>> levels;
    for (const Command tone : all_tones) {
        if (const std::optional<ToneReading> reading = report.commands[index_of(tone)].mean()) {
            levels.emplace_back(reading->level, tone);
        }
    }
    const auto [weakest, strongest] = std::minmax_element(levels.begin(), levels.end());
    const Decibels spread = above(strongest->first, weakest->first);
    add_if(spread > lineup_limits::level_spread, report,
           {Code::level_spread, Status::warning, {}, {}, spread, weakest->second, strongest->second});
    add_if(abs(mean.frequency) > greatest_offset, report, {Code::frequency_offset, Status::warning});
    add_if(report.commands[index_of(Command::test)].time > 0_s, report, {Code::test_tone});

    Finding noise{.code = Code::signal_to_noise, .ratio = mean.signal_to_noise};
    for (const Quality& quality : report.quality) {
        if (quality.signal_to_noise <
            std::min({mean.signal_to_noise - notable_fall, ample_signal_to_noise, noise.ratio})) {
            noise = {noise.code, Status::note, quality.start, quality.length, quality.signal_to_noise};
        }
    }
    noise.status = noise.ratio < lineup_limits::signal_to_noise ? Status::warning : Status::note;
    add(report, noise);
}

} // namespace

void add_findings(Report& report) {
    if (!report.tone) {
        add(report, {report.duration == 0_s ? Code::no_audio : Code::no_tone, Status::bad});
    } else {
        const auto [lost, dead_for] = report.after_tone;
        add_if(dead_for > longest_run_on, report, {Code::tone_lost, Status::bad, lost, dead_for});
        if (!only(Command::test, report)) {
            judge_source(report);
        }
        const Seconds wait = report.before_tone.length;
        add_if(
            wait >= start_of_recording, report,
            {Code::late_first_tone, wait > longest_run_on ? Status::warning : Status::note, report.tone->start, wait});
    }
    add_if(report.gaps.count > 0, report, {Code::not_recorded});
    add_if(report.dropouts.count > 0, report, {Code::dropouts, Status::warning});
    add_if(report.off_frequency.count > 0, report, {Code::off_frequency_tones, Status::warning});
    add_if(report.hits.count > 0, report, {Code::hits, Status::warning});
    add_if(report.clipped_time > 0_s, report, {Code::clipping, Status::warning, report.first_clipped});
    if (const std::optional<ToneReading> mean = report.all_tones.mean()) {
        judge_tones(report, *mean);
    }
}

} // namespace natlock::analysis
