#pragma once

#include <natlock/decoder/decoder.hpp>
#include <natlock/equaliser/equaliser.hpp>

namespace natlock::app {

/// A decoder, after an equaliser if there is one. The equaliser's latency is taken out, so that every position is
/// that of the input.
class ChannelDecoder {
public:
    ChannelDecoder(Hertz rate, const DecoderSettings& settings, const std::optional<EqualiserDesign>& design);

    /// As Decoder::process, but it changes the samples.
    void process(std::span<float> samples, Callback<ToneChange> on_change, Callback<ToneSpan> on_span);
    void finish(Callback<ToneSpan> on_span);

    [[nodiscard]] const Decoder& decoder() const { return decoder_; }

private:
    /// The last sample of the input that a decision needed.
    template <class Event>
    [[nodiscard]] Event with_true_decision(Event event) const;
    void equalise_and_decode(std::span<float> samples, Callback<ToneChange> on_change, Callback<ToneSpan> on_span);

    Decoder decoder_;
    std::optional<Equaliser> equaliser_;
    SampleCount latency_ = 0;
    std::size_t to_skip_ = 0;
    SampleCount taken_ = 0;
};

} // namespace natlock::app
