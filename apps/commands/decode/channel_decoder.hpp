#pragma once

#include "commands/input/aligned_equaliser.hpp"

#include <natlock/analysis/tuning.hpp>
#include <natlock/decoder/decoder.hpp>

namespace natlock::app {

/// A decoder, after an equaliser if there is one, watched for mistuning. Every position is that of the input.
class ChannelDecoder {
public:
    ChannelDecoder(Hertz rate, const DecoderSettings& settings, const std::optional<EqualiserDesign>& design);

    /// As Decoder::process, but it changes the samples.
    void process(std::span<float> samples, Callback<ToneChange> on_change, Callback<ToneSpan> on_span);
    /// Passes over samples that were not recorded. Later positions count them, but no span covers them.
    void skip(SampleCount samples, Callback<ToneSpan> on_span, Callback<ToneChange> on_change = {});
    analysis::Mistuning finish(Callback<ToneSpan> on_span, Callback<ToneChange> on_change = {});

    [[nodiscard]] const Decoder& decoder() const { return decoder_; }

private:
    template <class Event>
    [[nodiscard]] Event in_input(Event event) const;
    void report(const ToneSpan& span, Callback<ToneSpan> on_span);
    void decode(std::span<const float> samples, Callback<ToneChange> on_change, Callback<ToneSpan> on_span);

    AlignedEqualiser equaliser_;
    Decoder decoder_;
    analysis::TuningMonitor monitor_;
    SampleCount origin_ = 0; ///< where the decoder started: at 0, or after the latest gap
    SampleCount taken_ = 0;
};

} // namespace natlock::app
