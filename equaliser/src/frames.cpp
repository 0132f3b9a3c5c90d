#include "frames.hpp"

#include "sequence.hpp"

#include <natlock/internal/window.hpp>

namespace natlock::equaliser {
namespace {

/// The bins within this of a sine hold its power, even with some shift.
constexpr Hertz tone_reach = 25_Hz;
constexpr Hertz band_low = 800_Hz;
constexpr Hertz band_high = 1800_Hz;
constexpr double least_tone_share = 0.5;
/// Noise gives 0 ± 0.1, and the comb about 0.5 at 0 dB signal to noise.
constexpr double least_comb_contrast = 0.3;

double band_power(std::span<const std::complex<float>> spectrum, Hertz from, Hertz to) {
    double sum = 0;
    for (auto bin = std::lround(from * frame_length); bin <= std::lround(to * frame_length); ++bin) {
        sum += std::norm(Phasor{spectrum[static_cast<std::size_t>(bin)]});
    }
    return sum;
}

double comb_contrast(std::span<const std::complex<float>> spectrum) {
    constexpr Hertz bin = 1 / frame_length;
    double sum = 0;
    for (std::size_t tooth = first_band_tooth; tooth <= last_band_tooth; ++tooth) {
        const Hertz centre = tooth_frequency(tooth);
        const Hertz gap = centre + tooth_spacing / 2;
        const double on = band_power(spectrum, centre - bin, centre + bin);
        const double off = band_power(spectrum, gap - bin, gap + bin);
        sum += on + off > 0 ? (on - off) / (on + off) : 0;
    }
    return sum / (last_band_tooth - first_band_tooth + 1);
}

} // namespace

Sound classify(RealFft& fft, std::vector<float> frame) {
    std::vector<std::complex<float>> spectrum(fft.bins());
    apply_hann(frame);
    fft.forward(frame, spectrum);
    const double total = band_power(spectrum, band_low, band_high);
    for (const Command tone : all_tones) {
        if (band_power(spectrum, frequency_of(tone) - tone_reach, frequency_of(tone) + tone_reach) >
            least_tone_share * total) {
            return {tone};
        }
    }
    return {.is_comb = comb_contrast(spectrum) > least_comb_contrast};
}

} // namespace natlock::equaliser
