#pragma once

// Plain instruments for composite video in volts, which share no code with the product.

#include <natlock/dsp/units.hpp>

#include <algorithm>
#include <complex>
#include <random>
#include <span>
#include <vector>

namespace natlock::test {

struct Waveform {
    std::vector<float> volts;
    Hertz rate;

    /// The Hann-weighted mean over a gate, after mixing a frequency down to zero.
    [[nodiscard]] std::complex<double> mean(Seconds from, Seconds to, Hertz frequency = 0_Hz) const {
        std::complex<double> sum;
        double weights = 0;
        for (SampleCount i = to_samples(from, rate); i <= to_samples(to, rate); ++i) {
            const Seconds time = to_seconds(i, rate);
            const double weight = 1 - std::cos(two_pi * ((time - from) / (to - from)));
            sum += std::polar(weight, -two_pi * (frequency * time)) * double{volts.at(static_cast<std::size_t>(i))};
            weights += weight;
        }
        return sum / weights;
    }
    [[nodiscard]] double level(Seconds from, Seconds to) const { return mean(from, to).real(); }
    /// Peak volts and phase.
    [[nodiscard]] std::complex<double> phasor(Seconds from, Seconds to, Hertz frequency) const {
        return 2.0 * mean(from, to, frequency);
    }

    /// Where the signal passes a level within a stretch, by straight lines between samples.
    [[nodiscard]] std::vector<Seconds> crossings(Seconds from, Seconds to, double threshold) const {
        std::vector<Seconds> times;
        for (SampleCount i = to_samples(from, rate); i < to_samples(to, rate); ++i) {
            const double here = volts.at(static_cast<std::size_t>(i)) - threshold;
            const double next = volts.at(static_cast<std::size_t>(i + 1)) - threshold;
            if ((here > 0) != (next > 0)) {
                times.push_back((static_cast<double>(i) + here / (here - next)) / rate);
            }
        }
        return times;
    }
};

/// The UN1/589's stated distortions, all at once: a gain, a 1 ms coupling, 0.3 V of 50 Hz hum, and white noise
/// 30 dB below the picture.
inline std::vector<float> distorted(std::vector<float> volts, Hertz rate, double gain, unsigned seed) {
    std::mt19937 random{seed};
    std::normal_distribution<double> noise{0, 0.7 * gain * amplitude_ratio(-30_dB)};
    double charge = 0;
    for (SampleCount i = 0; float& sample : volts) {
        const double coupled = gain * sample - charge;
        charge += coupled / (1_ms * rate);
        const double hum = 0.15 * std::sin(two_pi * (50_Hz * to_seconds(i++, rate)) + seed);
        sample = static_cast<float>(coupled + hum + noise(random));
    }
    return volts;
}

inline Degrees angle_between(std::complex<double> a, std::complex<double> b) {
    return from_radians(std::arg(a * std::conj(b)));
}

} // namespace natlock::test
