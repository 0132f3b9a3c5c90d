#pragma once

#include "spacing_fit.hpp"

#include <natlock/internal/spectrogram.hpp>

namespace natlock::analysis {

/// Looks for steady tones with the spacing of the eight, at any speed and level. It takes a short spectrum about once a
/// second, and about twenty times a second after one that held a tone. Its memory is fixed.
class ToneSurvey {
public:
    /// With `mean_rate`, it takes no more spectra a second than that, apart from a first batch.
    ToneSurvey(Hertz sample_rate, std::optional<Hertz> mean_rate);

    /// How many samples take() may be given next.
    [[nodiscard]] std::size_t samples_wanted() const;
    /// No spectrum is begun at the end of samples that are `explained`. Fits come a batch of spectra at a time.
    void take(std::span<const float> samples, bool explained, Callback<SpacingFit> on_fit);
    /// Ends the batch, as at the end of the stream, and passes over so many samples.
    void skip(SampleCount samples, Callback<SpacingFit> on_fit);

private:
    void observe(Callback<SpacingFit> on_fit);
    void end_batch(Callback<SpacingFit> on_fit);

    Hertz sample_rate_;
    std::optional<Hertz> mean_rate_;
    ShortSpectrum spectrum_;
    SampleCount position_ = 0;
    SampleCount next_frame_;
    bool in_frame_ = false;
    std::vector<float> frame_;
    SampleCount last_tone_ = 0;
    SampleCount last_frame_ = 0;
    double spectra_in_hand_;
    std::vector<Observation> batch_;
};

} // namespace natlock::analysis
