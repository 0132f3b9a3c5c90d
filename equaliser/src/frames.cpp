#include "frames.hpp"

#include "sequence.hpp"

#include <algorithm>
#include <functional>

namespace natlock::equaliser {
namespace {

/// The bins within this of a sine hold its power, even with some shift.
constexpr Hertz tone_reach = 25_Hz;
constexpr Hertz band_low = 800_Hz;
constexpr Hertz band_high = 1800_Hz;
constexpr double least_tone_share = 0.5;
/// Noise gives 0 ± 0.1, and the comb about 0.5 at 0 dB signal to noise.
constexpr double least_comb_contrast = 0.3;

} // namespace

FrameClassifier::FrameClassifier()
    : fft_{static_cast<std::size_t>(to_samples(frame_length, meter_rate))}, window_(fft_.size()),
      spectrum_(fft_.bins()) {
    for (std::size_t n = 0; n < window_.size(); ++n) {
        window_[n] =
            static_cast<float>(1 - std::cos(two_pi * static_cast<double>(n) / static_cast<double>(window_.size())));
    }
}

double FrameClassifier::power(Hertz from, Hertz to) const {
    double sum = 0;
    for (auto bin = std::lround(from * frame_length); bin <= std::lround(to * frame_length); ++bin) {
        sum += std::norm(Phasor{spectrum_[static_cast<std::size_t>(bin)]});
    }
    return sum;
}

double FrameClassifier::comb_contrast() const {
    constexpr Hertz bin = 1 / frame_length;
    double sum = 0;
    for (std::size_t tooth = first_band_tooth; tooth <= last_band_tooth; ++tooth) {
        const Hertz centre = tooth_frequency(tooth);
        const Hertz gap = centre + tooth_spacing / 2;
        const double on = power(centre - bin, centre + bin);
        const double off = power(gap - bin, gap + bin);
        sum += on + off > 0 ? (on - off) / (on + off) : 0;
    }
    return sum / (last_band_tooth - first_band_tooth + 1);
}

Sound FrameClassifier::operator()(std::vector<float> frame) {
    std::transform(frame.begin(), frame.end(), window_.begin(), frame.begin(), std::multiplies{});
    fft_.forward(frame, spectrum_);
    const double total = power(band_low, band_high);
    for (const Command tone : all_tones) {
        if (power(frequency_of(tone) - tone_reach, frequency_of(tone) + tone_reach) > least_tone_share * total) {
            return {tone};
        }
    }
    return {.is_comb = comb_contrast() > least_comb_contrast};
}

} // namespace natlock::equaliser
