#include <natlock/analysis/analyser.hpp>

#include "fault_finder.hpp"
#include "findings.hpp"
#include "live_replay.hpp"
#include "quality_log.hpp"
#include "replay.hpp"

#include <stdexcept>

namespace natlock::analysis {
namespace {

/// Beside a gap in the recording, the decoder may be unable to name a piece of tone as long as this.
constexpr Seconds longest_cut_tone = 100_ms;

/// The replay runs in true time.
Corrections as_recorded(Corrections corrections, double speed) {
    corrections.time = corrections.time / speed;
    return corrections;
}

SourceReport as_recorded(SourceReport source, double speed) {
    source.total = as_recorded(source.total, speed);
    if (source.at_first_lock) {
        source.at_first_lock = as_recorded(*source.at_first_lock, speed);
    }
    for (std::optional<Seconds>* moment : {&source.lock, &source.since, &source.last_correction}) {
        *moment = *moment ? std::optional{**moment / speed} : std::nullopt;
    }
    for (Episodes* episodes : {&source.locks, &source.hunts}) {
        for (Interval& episode : episodes->listed) {
            episode = {episode.start / speed, episode.end / speed};
        }
    }
    return source;
}

} // namespace

struct Analyser::State {
    Hertz sample_rate;
    DecoderSettings settings;
    double speed;
    Steering steering;
    FaultFinder finder{sample_rate / speed, settings};
    TuningMonitor tuning{sample_rate / speed, settings};
    Command last_read = Command::no_tone;
    Replay replay{steering};
    LiveReplay live{sample_rate / speed, settings, steering};
    QualityLog quality{};
    Report report{};
    SampleCount samples = 0;
    SampleCount origin = 0; ///< where the finder started: at 0, or after the latest gap
    enum class Next : std::uint8_t { samples, gap, end } next = Next::samples;

    /// Calls `step` with events that are moved to the recording's times, and go to the report and then the caller.
    template <class Step>
    void with_events(const Events& callers, Step step) {
        step({[&](ToneSpan span) {
                  span.start_sample += origin;
                  span.end_sample += origin;
                  span.decided_sample += origin;
                  add_span(span, callers);
              },
              [&](LineReading reading) {
                  reading.time = to_seconds(origin, sample_rate) + reading.time / speed;
                  add_reading(reading, callers);
              },
              [&](Fault fault) {
                  fault.start = to_seconds(origin, sample_rate) + fault.start / speed;
                  fault.duration = fault.duration / speed;
                  add_fault(fault, callers);
              }});
    }

    void finish_finder(Next then, const Events& events) {
        next = then;
        live.stop();
        with_events(events, [&](const Events& own) { finder.finish(own); });
        if (report.clipped_time == 0_s && finder.hits().clipped_time() > 0_s) {
            report.first_clipped = to_seconds(origin, sample_rate) + finder.hits().first_clipped() / speed;
        }
        report.clipped_time += finder.hits().clipped_time() / speed;
        next = Next::samples;
    }

    void add_gap(Interval gap, const Events& events) {
        report.not_recorded += gap.end - gap.start;
        if (!report.gaps.listed.empty() && report.gaps.listed.back().end == gap.start) {
            report.gaps.listed.back().end = gap.end;
        } else {
            report.gaps.add(gap);
        }
        replay.skip(gap.end * speed);
        last_read = Command::no_tone;
        events.on_reading({gap.start});
    }

    void add_span(const ToneSpan& span, const Events& events) {
        const Seconds start = to_seconds(span.start_sample, sample_rate);
        const Seconds end = to_seconds(span.end_sample, sample_rate);
        report.commands[index_of(span.command)].add(end - start, span.reading);
        if (span.reading) {
            ToneReading relative = *span.reading;
            relative.frequency -= frequency_of(span.command);
            report.all_tones.add(end - start, relative);
            report.tone = {report.tone ? report.tone->start : start, end};
            report.after_tone = {};
        } else {
            DeadLine& dead = report.tone ? report.after_tone : report.before_tone;
            dead = {dead.length > 0_s ? dead.start : start, dead.length + (end - start)};
        }
        if (is_fast(span.command)) {
            report.end_of_fast = end;
        }
        events.on_span(span);
        tuning.add(span);
        const auto on_correction = [&](const Corrections& now) { events.on_correction(as_recorded(now, speed)); };
        replay.add(heard_from(span, sample_rate / speed, settings.look_ahead),
                   events.on_correction ? on_correction : Callback<Corrections>{});
    }

    void add_reading(const LineReading& reading, const Events& events) {
        last_read = reading.command;
        if (reading.tone && !std::isfinite(reading.tone->level.value() + reading.tone->signal_to_noise.value())) {
            return;
        }
        if (reading.tone) {
            quality.add(reading.time - 1_ms, *reading.tone); // a reading describes the time just before it
        }
        events.on_reading(reading);
    }

    /// Whether a missing tone is explained by where the recording starts and stops, or there never was one.
    [[nodiscard]] bool is_edge(const Fault& dropout) const {
        const bool reaches_edge = to_samples(dropout.start + dropout.duration, sample_rate) >= samples;
        const bool at_end = next == Next::end && reaches_edge;
        if (!report.tone || at_end) {
            return dropout.duration <= longest_run_on || (!report.tone && at_end);
        }
        const bool beside_gap = (next == Next::gap && reaches_edge) || to_samples(dropout.start, sample_rate) == origin;
        return beside_gap && dropout.duration <= longest_cut_tone;
    }

    void add_fault(const Fault& fault, const Events& events) {
        if (fault.kind == FaultKind::dropout && !fault.ridden_through && is_edge(fault)) {
            return;
        }
        FaultLog& log = fault.kind == FaultKind::dropout         ? report.dropouts
                        : fault.kind == FaultKind::off_frequency ? report.off_frequency
                                                                 : report.hits;
        ++log.count;
        log.total += fault.duration;
        if (fault.duration > log.longest.duration) {
            log.longest = fault;
        }
        if (log.listed.size() < FaultLog::most_listed) {
            log.listed.push_back(fault);
        }
        events.on_fault(fault);
    }
};

Analyser::Analyser(Hertz sample_rate, const DecoderSettings& settings, double speed, Steering steering)
    : state_{std::make_unique<State>(State{sample_rate, settings, speed, steering})} {}
Analyser::Analyser(Analyser&& other) noexcept = default;
Analyser& Analyser::operator=(Analyser&& other) noexcept = default;
Analyser::~Analyser() = default;

void Analyser::process(std::span<const float> samples, const Events& events) {
    state_->samples += std::ssize(samples);
    state_->live.process(samples);
    state_->tuning.process(samples, [&](std::span<const float> piece) {
        state_->with_events(events, [&](const Events& own) { state_->finder.process(piece, own); });
        return state_->last_read;
    });
}

void Analyser::skip(SampleCount samples, const Events& events) {
    if (samples < 0) {
        throw std::invalid_argument{"a gap in a recording cannot be of negative length"};
    }
    if (samples == 0) {
        return;
    }
    State& state = *state_;
    state.finish_finder(State::Next::gap, events);
    state.finder = FaultFinder{state.sample_rate / state.speed, state.settings};
    state.tuning.skip(samples);
    state.origin = state.samples + samples;
    state.add_gap({to_seconds(state.samples, state.sample_rate), to_seconds(state.origin, state.sample_rate)}, events);
    state.samples = state.origin;
}

Report Analyser::finish(const Events& events) {
    State& state = *state_;
    state.finish_finder(State::Next::end, events);
    Report report = std::move(state.report);
    report.duration = to_seconds(state.samples, state.sample_rate);
    report.quality = state.quality.means();
    report.source = as_recorded(state.replay.result(), state.speed);
    state.live.confirm(report.source);
    report.mistuning = state.tuning.finish();
    add_findings(report);
    *this = Analyser{state.sample_rate, state.settings, state.speed, state.steering};
    return report;
}

} // namespace natlock::analysis
