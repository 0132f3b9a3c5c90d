#include "span_log.hpp"

#include <algorithm>

namespace natlock::decoding {
namespace {

/// Several seconds of commands: far more than a trial takes.
constexpr std::size_t most_held = 128;

/// Whether a segment from before the line was accepted is of a piece with the line, and not a chance sound before it.
bool belongs(const Segment& segment, float power, float noise, float nats) {
    const double own_power = segment.power_sum / std::max(segment.steps, 1.0);
    return segment.steps >= believing::shortest_held && segment.power_sum >= nats * noise &&
           own_power * limits::level_spread >= power && own_power <= limits::level_spread * power &&
           segment.noise_sum <= segment.steps * (believing::held_noise * noise + believing::held_share * own_power);
}

} // namespace

ToneReading to_reading(const FrontEnd& front_end, Command tone, double turn, double power, double noise) {
    const Hertz frequency = front_end.frequency_at(turn);
    const double gain = front_end.gain(tone, frequency);
    const auto true_power = static_cast<float>(power / (gain * gain));
    const auto band_noise = static_cast<float>(noise * ((noise_band_high - noise_band_low) / front_end.step_rate()));
    constexpr double decibels_per_neper = 10 / std::numbers::ln10;
    return {frequency, Dbfs{decibels_per_neper * std::log(true_power)},
            Decibels{decibels_per_neper * std::log(true_power / band_noise)}};
}

SpanLog::SpanLog(const FrontEnd& front_end, const Announcer& announcer, float held_nats)
    : front_end_{front_end}, announcer_{announcer}, held_nats_{held_nats} {
    held_.reserve(most_held);
}

void SpanLog::open(const ToneSpan& span, Callback<ToneSpan> on_span) {
    if (span.command == Command::no_tone && open_.command == Command::no_tone) {
        return;
    }
    const SampleCount start =
        std::max(span.start_sample, open_.start_sample + (open_.command == Command::no_tone ? 0 : 1));
    if (start > open_.start_sample) {
        give(start, on_span);
    }
    open_ = span;
    open_.start_sample = start;
    open_.decided_sample = announcer_.due(span.start_sample, std::max(span.decided_sample, accepted_at_));
}

void SpanLog::give(SampleCount end, Callback<ToneSpan> on_span) {
    open_.end_sample = end;
    open_.decided_sample = std::min(open_.decided_sample, last_sample_);
    on_span(open_);
}

void SpanLog::begin(Command command, SampleCount start, SampleCount decided, Callback<ToneSpan> on_span) {
    const ToneSpan span{command, start, start, decided, std::nullopt};
    if (!on_trial_) {
        open(span, on_span);
        return;
    }
    if (held_.size() == most_held) {
        held_.erase(held_.begin());
    }
    held_.push_back({span, {}, false});
}

void SpanLog::end(const Segment& segment) {
    const ToneFit& fit = segment.latest;
    const ToneReading reading =
        segment.steps > 0
            ? to_reading(front_end_, segment.tone, segment.turn_sum / segment.turn_weight,
                         segment.power_sum / segment.steps, segment.noise_sum / segment.steps)
            : to_reading(front_end_, segment.tone, fit.turn, fit.power,
                         std::max(fit.residue / front_end_.noise_power(), limits::least_noise * fit.power));
    if (on_trial_) {
        held_.back().span.reading = reading;
        held_.back().segment = segment;
        held_.back().ended = true;
    } else {
        open_.reading = reading;
    }
}

void SpanLog::accept(SampleCount decided, float power, float noise, Callback<ToneSpan> on_span) {
    on_trial_ = false;
    accepted_at_ = decided;
    // Go back as far as the segments belong. A few that do not are kept if one before them does.
    std::size_t first = held_.size();
    for (std::size_t i = held_.size(); i-- > 0 && first - i <= believing::most_spoilt + 1;) {
        first = !held_[i].ended || belongs(held_[i].segment, power, noise, held_nats_) ? i : first;
    }
    while (first < held_.size() && held_[first].ended &&
           held_[first].segment.power_sum < believing::first_held_nats * noise) {
        ++first;
    }
    for (const Held& held : std::span{held_}.subspan(first)) {
        open(held.span, on_span);
    }
    held_.clear();
}

void SpanLog::start_trial() {
    on_trial_ = true;
    held_.clear();
}

void SpanLog::finish(SampleCount samples, Callback<ToneSpan> on_span) {
    if (samples > open_.start_sample) {
        give(samples, on_span);
    }
}

void SpanLog::reset() {
    start_trial();
    open_ = {};
    accepted_at_ = 0;
    last_sample_ = std::numeric_limits<SampleCount>::max();
}

} // namespace natlock::decoding
