#pragma once

#include <natlock/analysis/report.hpp>
#include <natlock/internal/spectrogram.hpp>

#include <natlock/dsp/callback.hpp>

namespace natlock::analysis {

/// Finds what was on the line while the decoder had no tone, and divides the gap into off-frequency tones and
/// dropouts. It looks at every 32 ms soon after a change, and then only four times a second.
class GapExaminer {
public:
    /// A tone below the threshold is not reported.
    GapExaminer(Hertz sample_rate, Dbfs threshold);

    [[nodiscard]] SampleCount frame_length() const { return spectrum_.frame_length(); }

    void start(SampleCount at);
    /// Goes on with a gap that is known to last until this sample.
    void examine(const SampleHistory& history, SampleCount until, Callback<Fault> on_fault);
    void finish(const SampleHistory& history, SampleCount end, Callback<Fault> on_fault);

private:
    struct Look {
        double power = 0;            ///< above 300 Hz, relative to a full-scale sine
        std::optional<Hertz> tone{}; ///< if one off-frequency tone stands out from that power
    };

    /// Looks that agree: all without a tone, or all with the same one.
    struct Piece {
        SampleCount start = 0;
        double looks = 0;
        double power_sum = 0;
        Hertz tone_sum{};
    };

    Look look_at(std::span<const float> frame);
    void end_tone(SampleCount end, bool at_end_of_gap, Callback<Fault> on_fault);
    void report(FaultKind kind, const Piece& piece, SampleCount end, Callback<Fault> on_fault) const;

    Hertz sample_rate_;
    double least_power_;
    ShortSpectrum spectrum_;
    SampleCount gap_start_ = 0;
    SampleCount position_ = 0;
    SampleCount last_look_ = 0;
    Piece dropout_;
    std::optional<Piece> tone_;
};

} // namespace natlock::analysis
