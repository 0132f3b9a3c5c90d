#include "commands/decode/channel_decoder.hpp"

#include <algorithm>
#include <vector>

namespace natlock::app {

ChannelDecoder::ChannelDecoder(Hertz rate, const DecoderSettings& settings,
                               const std::optional<EqualiserDesign>& design)
    : decoder_{rate, settings} {
    if (design) {
        latency_ = equaliser_.emplace(rate, *design).latency();
        to_skip_ = static_cast<std::size_t>(latency_);
    }
}

template <class Event>
Event ChannelDecoder::with_true_decision(Event event) const {
    event.decided_sample = std::min(event.decided_sample + latency_, taken_ - 1);
    return event;
}

void ChannelDecoder::process(std::span<float> samples, Callback<ToneChange> on_change, Callback<ToneSpan> on_span) {
    taken_ += std::ssize(samples);
    if (equaliser_) {
        equalise_and_decode(samples, on_change, on_span);
    } else {
        decoder_.process(samples, on_change, on_span);
    }
}

void ChannelDecoder::equalise_and_decode(std::span<float> samples, Callback<ToneChange> on_change,
                                         Callback<ToneSpan> on_span) {
    equaliser_->process(samples);
    const std::size_t skipped = std::min(to_skip_, samples.size());
    to_skip_ -= skipped;
    decoder_.process(
        samples.subspan(skipped), [&](const ToneChange& change) { on_change(with_true_decision(change)); },
        [&](const ToneSpan& span) { on_span(with_true_decision(span)); });
}

void ChannelDecoder::finish(Callback<ToneSpan> on_span) {
    if (equaliser_) {
        std::vector<float> silence(static_cast<std::size_t>(latency_));
        equalise_and_decode(silence, {}, on_span);
    }
    decoder_.finish([&](const ToneSpan& span) { on_span(with_true_decision(span)); });
}

} // namespace natlock::app
