#include "fault_finder.hpp"

namespace natlock::analysis {
namespace {

constexpr Seconds tick_time = 100_ms;
/// A span comes well within this time of the decision that ends it.
constexpr Seconds span_delay = 300_ms;
/// The decoder seldom dates a change further back than this, so older samples are taken to be in the open span.
constexpr Seconds look_back = 1.3_s;
constexpr Seconds history_time = look_back + span_delay + 4 * tick_time;
/// The frequency of a shorter tone is too uncertain on a noisy line.
constexpr Seconds shortest_measured_tone = 200_ms;

} // namespace

FaultFinder::FaultFinder(Hertz sample_rate, const DecoderSettings& settings)
    : sample_rate_{checked_sample_rate(sample_rate)}, tick_length_{to_samples(tick_time, sample_rate)},
      look_ahead_{to_samples(settings.look_ahead, sample_rate)}, decoder_{sample_rate, settings}, hits_{sample_rate},
      gaps_{sample_rate, settings.threshold}, history_{to_samples(history_time, sample_rate) + look_ahead_,
                                                       std::max(hits_.frame_length(), gaps_.frame_length())} {}

void FaultFinder::process(std::span<const float> samples, const Events& events) {
    const auto on_change = [&](const ToneChange& change) {
        last_decision_ = std::max(last_decision_, change.decided_sample);
        if (change.command == Command::no_tone) {
            read(change.decided_sample - look_ahead_, Command::no_tone, std::nullopt, events);
        }
    };
    while (!samples.empty()) {
        const SampleCount to_tick = tick_length_ - history_.end() % tick_length_;
        const std::span<const float> part = samples.first(std::min(samples.size(), static_cast<std::size_t>(to_tick)));
        samples = samples.subspan(part.size());
        history_.add(part);
        decoder_.process(part, on_change, [&](const ToneSpan& span) {
            last_decision_ = std::max(last_decision_, span.end_sample + look_ahead_); // it may come before its change
            end_span(span, events);
        });
        if (std::ssize(part) == to_tick) {
            tick(events);
        }
    }
}

void FaultFinder::finish(const Events& events) {
    decoder_.finish([&](const ToneSpan& span) {
        // The decoder's meters never reach the last of the input, which it was still looking at.
        while (look_ahead_ > 0 && last_reading_ + tick_length_ <= span.end_sample) {
            read(last_reading_ + tick_length_, span.command, span.reading, events);
        }
        end_span(span, events);
    });
}

void FaultFinder::read(SampleCount sample, Command command, const std::optional<ToneReading>& tone,
                       const Events& events) {
    if (sample > 0) {
        last_reading_ = sample;
        events.on_reading({to_seconds(sample, sample_rate_), command, tone});
    }
}

void FaultFinder::tick(const Events& events) {
    const SampleCount now = history_.end();
    read(now - look_ahead_, decoder_.command(), decoder_.reading(), events);
    if (to_seconds(now - last_decision_, sample_rate_) > span_delay) {
        begin(decoder_.command());
        examine_until(now - look_ahead_ - to_samples(look_back, sample_rate_), events);
    }
}

void FaultFinder::begin(Command command) {
    if (examining_ == command) {
        return;
    }
    examining_ = command;
    if (command == Command::no_tone) {
        gaps_.start(span_start_);
    } else {
        hits_.start(command, span_start_);
    }
}

void FaultFinder::examine_until(SampleCount position, const Events& events) {
    if (examining_ == Command::no_tone) {
        gaps_.examine(history_, position, events.on_fault);
    } else {
        hits_.examine(history_, position, events.on_fault);
    }
}

void FaultFinder::end_span(const ToneSpan& span, const Events& events) {
    begin(span.command);
    examine_until(span.end_sample, events);
    if (span.command == Command::no_tone) {
        gaps_.finish(history_, span.end_sample, events.on_fault);
    } else {
        hits_.finish(events.on_fault);
    }
    const Seconds duration = to_seconds(span.end_sample - span.start_sample, sample_rate_);
    if (span.reading && duration >= shortest_measured_tone &&
        abs(span.reading->frequency - frequency_of(span.command)) > off_frequency_limit) {
        events.on_fault({.kind = FaultKind::off_frequency,
                         .start = to_seconds(span.start_sample, sample_rate_),
                         .duration = duration,
                         .ridden_through = true,
                         .level = span.reading->level,
                         .frequency = span.reading->frequency});
    }
    events.on_span(span);
    span_start_ = span.end_sample;
    examining_.reset();
}

} // namespace natlock::analysis
