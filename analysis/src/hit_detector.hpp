#pragma once

#include <natlock/analysis/report.hpp>
#include <natlock/internal/sample_history.hpp>

#include <natlock/dsp/callback.hpp>

#include <complex>

namespace natlock::analysis {

/// The smallest hits that are reported.
inline constexpr Degrees least_phase_hit = 20_deg;
inline constexpr Decibels least_gain_hit = 2_dB;

/// Finds what disturbs a known tone too briefly for the decoder to lose it. It fits the tone to each 4 ms frame, and
/// watches for a jump in the fit or in what the fit leaves over.
class HitDetector {
public:
    explicit HitDetector(Hertz sample_rate);

    [[nodiscard]] SampleCount frame_length() const { return length_; }

    /// Starts on a tone that began at this sample.
    void start(Command tone, SampleCount at);
    /// Goes on with a tone that is known to last until this sample.
    void examine(const SampleHistory& history, SampleCount until, Callback<Fault> on_fault);
    /// Ends the tone, and reports a hit that was over but had not yet been confirmed.
    void finish(Callback<Fault> on_fault);

    /// How long the frames that reached full scale add up to, and when the first was.
    [[nodiscard]] Seconds clipped_time() const { return to_seconds(clipped_frames_ * length_, sample_rate_); }
    [[nodiscard]] Seconds first_clipped() const { return to_seconds(first_clipped_, sample_rate_); }

private:
    using Phasor = std::complex<double>;

    struct Tone {
        std::vector<float> cosines; ///< centred on the frame, so that they are orthogonal to the sines
        std::vector<float> sines;
        double cosine_scale = 0;
        double sine_scale = 0;
        Phasor turn; ///< from one frame to the next, at the exact frequency
    };

    struct Disturbance {
        SampleCount start = 0;
        SampleCount frames = 0;
        Phasor before; ///< the tone as it would now be, undisturbed
        double worst_residue = 0;
        double missing_frames = 0;
        double least_power = 0;    ///< without the usual noise
        bool tone_is_back = false; ///< the latest frame held the tone and little else
    };

    void take_frame(Phasor tone, double residue, Callback<Fault> on_fault);
    void report(Phasor after, Callback<Fault> on_fault);

    Hertz sample_rate_;
    SampleCount length_;
    std::array<Tone, tone_count> tones_;
    std::array<Phasor, tone_count> slips_{}; ///< the mean turn that the line's shift in frequency adds to each tone

    std::size_t tone_ = 0;
    SampleCount position_ = 0;
    std::array<Phasor, 2> earlier_{}; ///< the last frame's fit, and the one before
    Phasor turn_;
    SampleCount frames_of_tone_ = 0;
    bool armed_ = false; ///< whether this tone has been seen at rest
    std::optional<Disturbance> disturbance_;

    // Powers are relative to a full-scale sine.
    double usual_jump_ = 0;
    double usual_residue_ = 0;
    SampleCount frames_learnt_ = 0;
    SampleCount deaf_until_ = 0;
    SampleCount clipped_frames_ = 0;
    SampleCount first_clipped_ = 0;
};

} // namespace natlock::analysis
