#pragma once

// Placing the ends of a tone, to the sample, once the tones on both sides have been measured.

#include "tone_fit.hpp"

namespace natlock::decoding {

/// The step from `from` to `to` at which the signal stops being `before` and starts being `after`. Either may be a
/// fit of no power, for silence.
Step best_split(const FrontEnd& front_end, const ToneFit& before, const ToneFit& after, Step from, Step to);

/// Where one tone gave way to another, within `reach` of `rough`: the sample at which their phases meet, unless the
/// signal shows that the sender's phase jumped.
SampleCount place_change(const FrontEnd& front_end, const ToneFit& before, const ToneFit& after, Step rough, Step reach,
                         float noise);

enum class Edge : std::uint8_t { start, end };

/// The first sample of a tone, or the one after its last, given the step at which best_split() put it. On a quiet
/// line this includes the sender's fade. No sample after `newest` is looked at.
SampleCount place_edge(const FrontEnd& front_end, const ToneFit& tone, Edge edge, Step split, SampleCount newest);

} // namespace natlock::decoding
