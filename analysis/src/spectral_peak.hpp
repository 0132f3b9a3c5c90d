#pragma once

#include <natlock/coder/command.hpp>
#include <natlock/internal/spectrogram.hpp>

#include <numeric>

namespace natlock::analysis {

/// The strongest sine in a frame, from 300 Hz up. Powers are 1 for a full-scale sine.
struct SpectralPeak {
    Hertz frequency; ///< not a number in silence
    double power = 0;
    double total_power = 0; ///< of everything from 300 Hz to 4 kHz
};

inline SpectralPeak strongest_sine(ShortSpectrum& spectrum, std::span<const float> frame) {
    // A sine through a Hann window puts its power in the five nearest bins, and 1.5 times over.
    constexpr std::ptrdiff_t lobe = 2;
    constexpr double window_gain = 1.5;
    const std::span<const float> powers = spectrum.of(frame);
    const auto lowest = powers.begin() + std::lround(noise_band_low / spectrum.bin_width());
    const auto peak = std::max_element(lowest, powers.end() - lobe);
    // For a Hann window, three magnitudes give the distance from the middle one exactly.
    const double below = std::sqrt(peak[-1]);
    const double over = std::sqrt(peak[1]);
    const double offset = 2 * (over - below) / (below + 2 * std::sqrt(*peak) + over);
    return {spectrum.bin_width() * (static_cast<double>(peak - powers.begin()) + offset),
            std::accumulate(peak - lobe, peak + lobe + 1, 0.0) / window_gain,
            std::accumulate(lowest - lobe, powers.end(), 0.0) / window_gain};
}

} // namespace natlock::analysis
