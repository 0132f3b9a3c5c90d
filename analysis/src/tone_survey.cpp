#include "tone_survey.hpp"

#include "spectral_peak.hpp"

namespace natlock::analysis {
namespace {

// Neither interval is a whole number of pictures, so the spectra do not all fall on changes of command.
constexpr Seconds short_interval = 53_ms;
constexpr Seconds long_interval = 1013_ms;
/// The short interval is kept for so long after a tone.
constexpr Seconds tone_memory = 500_ms;
/// About ten seconds of spectra, at the short interval.
constexpr std::size_t batch_size = 200;
/// A tone at −4 dB signal to noise has this share of the power. The strongest peak of noise seldom has 0.2.
constexpr double least_share_of_sine = 0.25;
/// Weaker tones could not be decoded at the lowest threshold in use.
constexpr Dbfs faintest_sine = -110_dBFS;

} // namespace

ToneSurvey::ToneSurvey(Hertz sample_rate, std::optional<Hertz> mean_rate)
    : sample_rate_{checked_sample_rate(sample_rate)}, mean_rate_{mean_rate}, spectrum_{sample_rate},
      next_frame_{to_samples(short_interval, sample_rate)}, spectra_in_hand_{batch_size} {}

std::size_t ToneSurvey::samples_wanted() const {
    return static_cast<std::size_t>(next_frame_ + (in_frame_ ? spectrum_.frame_length() : 0) - position_);
}

void ToneSurvey::take(std::span<const float> samples, bool explained, Callback<SpacingFit> on_fit) {
    position_ += std::ssize(samples);
    if (in_frame_) {
        frame_.insert(frame_.end(), samples.begin(), samples.end());
        if (samples_wanted() == 0) {
            observe(on_fit);
        }
    } else if (position_ == next_frame_ && explained) {
        end_batch(on_fit);
        next_frame_ += to_samples(long_interval, sample_rate_);
    } else if (position_ == next_frame_) {
        in_frame_ = true;
        frame_.clear();
    }
}

void ToneSurvey::skip(SampleCount samples, Callback<SpacingFit> on_fit) {
    end_batch(on_fit);
    in_frame_ = false;
    position_ += samples;
    next_frame_ = position_ + to_samples(short_interval, sample_rate_);
}

void ToneSurvey::observe(Callback<SpacingFit> on_fit) {
    const SpectralPeak peak = strongest_sine(spectrum_, frame_);
    Observation observation{next_frame_, std::nullopt, sine_level(std::sqrt(peak.power)),
                            peak.power / peak.total_power};
    if (observation.purity >= least_share_of_sine && observation.level >= faintest_sine &&
        std::isfinite(peak.total_power)) {
        observation.tone = peak.frequency;
        last_tone_ = next_frame_;
    }
    const bool after_tone = to_seconds(next_frame_ - last_tone_, sample_rate_) < tone_memory;
    batch_.push_back(observation);
    if (batch_.size() == batch_size || !after_tone) {
        end_batch(on_fit);
    }

    Seconds interval = after_tone ? short_interval : long_interval;
    if (mean_rate_) {
        const double earned = *mean_rate_ * to_seconds(next_frame_ - last_frame_, sample_rate_);
        spectra_in_hand_ = std::min<double>(spectra_in_hand_ + earned, batch_size) - 1;
        interval = spectra_in_hand_ < 1 ? std::max(interval, 1 / *mean_rate_) : interval;
    }
    in_frame_ = false;
    last_frame_ = next_frame_;
    next_frame_ += to_samples(interval, sample_rate_);
}

void ToneSurvey::end_batch(Callback<SpacingFit> on_fit) {
    for (const SpacingFit& fit : fit_spacing(batch_)) {
        on_fit(fit);
    }
    batch_.clear();
}

} // namespace natlock::analysis
