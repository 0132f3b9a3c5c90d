#include "logbook.hpp"

#include <algorithm>

namespace natlock::decoding {
namespace {

/// Several seconds of commands: far more than a trial takes.
constexpr std::size_t most_held = 128;

/// Whether a segment from before the line was accepted is of a piece with the line, and not a chance sound before it.
bool belongs(const Follower::Segment& segment, float power, float noise) {
    const double own_power = segment.power_sum / std::max(segment.steps, 1.0);
    return segment.steps >= 16 && segment.power_sum >= 15 * noise && own_power * level_spread >= power &&
           own_power <= level_spread * power && segment.noise_sum <= segment.steps * (3 * noise + 0.1 * own_power);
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

Logbook::Logbook(const FrontEnd& front_end) : front_end_{front_end} {
    held_.reserve(most_held);
}

void Logbook::open(const ToneSpan& span, Callback<ToneSpan> on_span) {
    if (span.command == Command::no_tone && open_.command == Command::no_tone) {
        return;
    }
    const SampleCount start =
        std::max(span.start_sample, open_.start_sample + (open_.command == Command::no_tone ? 0 : 1));
    if (start > open_.start_sample) {
        open_.end_sample = start;
        on_span(open_);
    }
    open_ = span;
    open_.start_sample = start;
    open_.decided_sample = std::max(span.decided_sample, accepted_at_);
}

void Logbook::begin(Command command, SampleCount start, SampleCount decided, Callback<ToneSpan> on_span) {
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

void Logbook::end(const Follower::Segment& segment) {
    const ToneFit& fit = segment.latest;
    const ToneReading reading =
        segment.steps > 0 ? to_reading(front_end_, segment.tone, segment.turn_sum / segment.turn_weight,
                                       segment.power_sum / segment.steps, segment.noise_sum / segment.steps)
                          : to_reading(front_end_, segment.tone, fit.turn, fit.power,
                                       std::max(fit.residue / front_end_.noise_power(), least_noise * fit.power));
    if (on_trial_) {
        held_.back().span.reading = reading;
        held_.back().segment = segment;
        held_.back().ended = true;
    } else {
        open_.reading = reading;
    }
}

void Logbook::accept(SampleCount decided, float power, float noise, Callback<ToneSpan> on_span) {
    on_trial_ = false;
    accepted_at_ = decided;
    // Go back as far as the segments belong. A lone one that does not is taken to have been hit by something.
    std::size_t first = held_.size();
    for (std::size_t i = held_.size(); i-- > 0 && first - i <= 2;) {
        first = !held_[i].ended || belongs(held_[i].segment, power, noise) ? i : first;
    }
    for (const Held& held : std::span{held_}.subspan(first)) {
        open(held.span, on_span);
    }
    held_.clear();
}

void Logbook::start_trial() {
    on_trial_ = true;
    held_.clear();
}

void Logbook::finish(SampleCount samples, Callback<ToneSpan> on_span) {
    if (samples > open_.start_sample) {
        open_.end_sample = samples;
        on_span(open_);
    }
}

void Logbook::reset() {
    start_trial();
    open_ = {};
    accepted_at_ = 0;
}

} // namespace natlock::decoding
