#include "live_replay.hpp"

#include <algorithm>

namespace natlock::analysis {
namespace {

/// The two decoders agree if they differ by no more than this much of a figure's accuracy.
constexpr double agreement = 0.4;

template <class Value>
void withdraw_unless_agreed(std::optional<Value>& figure, Reason& reason, std::optional<Value> live,
                            Accuracy<Value> accuracy) {
    if (figure && !(live && abs(*live - *figure) <= agreement * accuracy.at(*figure))) {
        figure.reset();
        reason = Reason::noise;
    }
}

} // namespace

LiveReplay::LiveReplay(Hertz sample_rate, const DecoderSettings& settings, Steering steering)
    : sample_rate_{sample_rate}, compares_{settings.look_ahead > 0_s},
      samples_left_{to_samples(StartFinder::longest_history, sample_rate)}, replay_{steering} {
    if (compares_) {
        decoder_.emplace(sample_rate, DecoderSettings{.threshold = settings.threshold});
    }
}

void LiveReplay::add(const ToneSpan& span) {
    if (!replay_.start_is_settled()) {
        replay_.add(heard_from(span, sample_rate_, 0_s));
    }
}

void LiveReplay::process(std::span<const float> samples) {
    if (!decoder_) {
        return;
    }
    const SampleCount count = std::min<SampleCount>(std::ssize(samples), samples_left_);
    decoder_->process(samples.first(static_cast<std::size_t>(count)), {}, [this](const ToneSpan& span) { add(span); });
    samples_left_ -= count;
    if (samples_left_ == 0 || replay_.start_is_settled()) {
        stop();
    }
}

void LiveReplay::stop() {
    if (decoder_) {
        decoder_->finish([this](const ToneSpan& span) { add(span); });
        decoder_.reset();
    }
}

void LiveReplay::confirm(SourceReport& source) const {
    if (compares_) {
        const SourceReport live = replay_.result();
        // Where both show the drift at the end, any difference is steps that a live source would have missed.
        if (source.drift && live.drift && samples_left_ > 0 && !replay_.start_is_settled() &&
            abs(live.drift->offset - source.drift->offset) > drift_accuracy.at(source.drift->offset) / 2) {
            source.drift.reset();
            source.unknown.drift = Reason::noise;
        }
        withdraw_unless_agreed(source.starting_error, source.unknown.starting_error, live.starting_error,
                               error_accuracy);
        withdraw_unless_agreed(source.starting_drift, source.unknown.starting_drift, live.starting_drift,
                               drift_accuracy);
    }
}

} // namespace natlock::analysis
