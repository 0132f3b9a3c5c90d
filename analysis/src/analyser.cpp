#include <natlock/analysis/analyser.hpp>

#include "fault_finder.hpp"
#include "findings.hpp"
#include "quality_log.hpp"
#include "replay.hpp"

namespace natlock::analysis {

struct Analyser::State {
    Hertz sample_rate;
    DecoderSettings settings;
    FaultFinder finder{sample_rate, settings};
    Replay replay{};
    QualityLog quality{};
    Report report{};
    SampleCount samples = 0;
    bool in_first_span = true;
    bool finishing = false;

    /// Calls `step` with events that go first to the report, and then to the caller.
    template <class Step>
    void with_events(const Events& callers, Step step) {
        step({[&](const ToneSpan& span) { add_span(span, callers); },
              [&](const LineReading& reading) { add_reading(reading, callers); },
              [&](const Fault& fault) { add_fault(fault, callers); }});
    }

    void add_span(const ToneSpan& span, const Events& events) {
        const Seconds start = to_seconds(span.start_sample, sample_rate);
        const Seconds end = to_seconds(span.end_sample, sample_rate);
        in_first_span = false;
        report.commands[index_of(span.command)].add(end - start, span.reading);
        if (span.reading) {
            ToneReading relative = *span.reading;
            relative.frequency -= frequency_of(span.command);
            report.all_tones.add(end - start, relative);
            report.tone = {report.tone ? report.tone->start : start, end};
        }
        if (is_fast(span.command)) {
            report.end_of_fast = end;
        }
        events.on_span(span);
        replay.add(span.command, end, events.on_correction);
    }

    void add_reading(const LineReading& reading, const Events& events) {
        if (reading.tone && !std::isfinite(reading.tone->level.value() + reading.tone->signal_to_noise.value())) {
            return;
        }
        if (reading.tone) {
            quality.add(reading.time - 1_ms, *reading.tone); // a reading describes the time just before it
        }
        events.on_reading(reading);
    }

    void add_fault(const Fault& fault, const Events& events) {
        if (fault.kind == FaultKind::dropout && !fault.ridden_through) {
            const bool ran_on = finishing && to_samples(fault.start + fault.duration, sample_rate) >= samples &&
                                fault.duration <= longest_run_on;
            if (in_first_span || ran_on) {
                return;
            }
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

Analyser::Analyser(Hertz sample_rate, const DecoderSettings& settings)
    : state_{std::make_unique<State>(State{sample_rate, settings})} {}
Analyser::Analyser(Analyser&& other) noexcept = default;
Analyser& Analyser::operator=(Analyser&& other) noexcept = default;
Analyser::~Analyser() = default;

void Analyser::process(std::span<const float> samples, const Events& events) {
    state_->samples += std::ssize(samples);
    state_->with_events(events, [&](const Events& own) { state_->finder.process(samples, own); });
}

Report Analyser::finish(const Events& events) {
    State& state = *state_;
    state.finishing = true;
    state.with_events(events, [&](const Events& own) { state.finder.finish(own); });
    Report report = std::move(state.report);
    report.duration = to_seconds(state.samples, state.sample_rate);
    report.quality = state.quality.means();
    report.source = state.replay.result();
    report.clipped_time = state.finder.hits().clipped_time();
    report.first_clipped = state.finder.hits().first_clipped();
    add_findings(report);
    *this = Analyser{state.sample_rate, state.settings};
    return report;
}

} // namespace natlock::analysis
