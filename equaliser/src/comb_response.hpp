#pragma once

#include "recording.hpp"

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::equaliser {

/// How a line moves frequencies.
struct FrequencyError {
    FrequencyOffset clock_offset;
    Hertz shift;

    [[nodiscard]] Hertz arriving(Hertz sent) const { return sent * (1 + clock_offset.value()) + shift; }
    [[nodiscard]] Seconds arriving(Seconds sent) const { return sent / (1 + clock_offset.value()); }
};

struct CombResponse {
    /// Half-way between the teeth. The group delays are relative to their mean among the tones.
    std::vector<ResponsePoint> points;
    Seconds start; ///< of the sequence, exactly
    bool cut_at_start = false;
    bool cut_at_end = false;
    bool dropped_out = false;
    bool at_full_scale = false;
    int hits = 0;
    /// The teeth are less steady than the noise explains, as after a speech codec.
    bool scrambled = false;
    Decibels ripple{}; ///< the r.m.s. scatter of the teeth about a smooth curve
    /// The gain among the tones in each half of each comb, after the time in which a room fills.
    std::array<Decibels, 4> gains{};

    /// The response at any frequency between two neighbouring points.
    [[nodiscard]] std::optional<ResponsePoint> at(Hertz frequency) const;
};

/// Measures both combs of a sequence that began within 10 ms of `start`. The signal to noise is that of a typical tone.
CombResponse measure_combs(const SampleHistory& recording, Seconds start, const FrequencyError& error, Dbfs sent_level,
                           Decibels signal_to_noise);

} // namespace natlock::equaliser
