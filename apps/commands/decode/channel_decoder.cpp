#include "commands/decode/channel_decoder.hpp"

#include <algorithm>

namespace natlock::app {

ChannelDecoder::ChannelDecoder(Hertz rate, const DecoderSettings& settings,
                               const std::optional<EqualiserDesign>& design)
    : equaliser_{rate, design}, decoder_{rate, settings}, monitor_{rate, settings} {}

/// A decision needed the input that was still in the equaliser too.
template <class Event>
Event ChannelDecoder::in_input(Event event) const {
    event.start_sample += origin_;
    event.decided_sample = std::min(origin_ + event.decided_sample + equaliser_.latency(), taken_ - 1);
    return event;
}

void ChannelDecoder::report(const ToneSpan& span, Callback<ToneSpan> on_span) {
    ToneSpan placed = in_input(span);
    placed.end_sample += origin_;
    monitor_.add(placed);
    on_span(placed);
}

void ChannelDecoder::process(std::span<float> samples, Callback<ToneChange> on_change, Callback<ToneSpan> on_span) {
    taken_ += std::ssize(samples);
    decode(equaliser_.process(samples), on_change, on_span);
}

void ChannelDecoder::decode(std::span<const float> samples, Callback<ToneChange> on_change,
                            Callback<ToneSpan> on_span) {
    const auto announce = [&](const ToneChange& change) { on_change(in_input(change)); };
    monitor_.process(samples, [&](std::span<const float> piece) {
        // The decoder measures a new tone's level only for a caller that listens.
        decoder_.process(piece, on_change ? Callback<ToneChange>{announce} : Callback<ToneChange>{},
                         [&](const ToneSpan& span) { report(span, on_span); });
        return decoder_.command();
    });
}

void ChannelDecoder::skip(SampleCount samples, Callback<ToneSpan> on_span, Callback<ToneChange> on_change) {
    decode(equaliser_.finish(), on_change, on_span);
    decoder_.finish([&](const ToneChange& change) { on_change(in_input(change)); },
                    [&](const ToneSpan& span) { report(span, on_span); });
    monitor_.skip(samples);
    origin_ = taken_ += samples;
}

analysis::Mistuning ChannelDecoder::finish(Callback<ToneSpan> on_span, Callback<ToneChange> on_change) {
    skip(0, on_span, on_change);
    return monitor_.finish();
}

} // namespace natlock::app
