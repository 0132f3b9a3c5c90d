#include "monitor/fault_counter.hpp"

namespace natlock::plugins {

void FaultCounter::count(const analysis::Fault& fault) {
    if (fault.kind == analysis::FaultKind::dropout) {
        ++found_.dropouts;
    } else if (fault.kind != analysis::FaultKind::off_frequency) {
        ++found_.hits;
    }
}

void FaultCounter::process(std::span<const float> samples, Hertz sample_rate, const DecoderSettings& settings) {
    if (!analyser_ || sample_rate != sample_rate_ || settings.threshold != settings_.threshold ||
        settings.look_ahead != settings_.look_ahead) {
        finish();
        sample_rate_ = sample_rate;
        settings_ = settings;
        analyser_.emplace(sample_rate, settings);
    }
    const auto on_span = [this](const ToneSpan& span) {
        if (span.command == Command::no_tone) {
            lost_at_.reset();
        }
    };
    const auto on_reading = [this](const analysis::LineReading& reading) {
        now_ = reading.time;
        const bool has_tone = reading.command != Command::no_tone;
        if (std::exchange(had_tone_, has_tone) && !has_tone) {
            lost_at_ = reading.time;
        } else if (has_tone && !in_long_dropout()) { // a long one stands until its span, which brings its fault
            lost_at_.reset();
        }
    };
    analyser_->process(samples, {on_span, on_reading, [this](const analysis::Fault& fault) { count(fault); }});
}

void FaultCounter::finish() {
    if (analyser_) {
        analyser_->finish({.on_fault = [this](const analysis::Fault& fault) { count(fault); }});
        analyser_.reset();
    }
    had_tone_ = false;
    lost_at_.reset();
}

} // namespace natlock::plugins
