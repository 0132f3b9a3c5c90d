#pragma once

#include <cmath>
#include <complex>
#include <numbers>
#include <span>
#include <utility>

namespace natlock {

/// sin(πx) / πx.
inline double sinc(double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
}

/// Multiplies sample n by the Hann window 1 + cos(2π (n − centre) / length), whose mean over its length is 1.
template <class Sample>
void apply_hann(std::span<Sample> samples, double centre, double length) noexcept {
    // cos(a + b) = 2 cos a cos b − cos(a − b), which spares a cosine for each sample.
    const double step = 2 * std::numbers::pi / length;
    const double twice_cosine = 2 * std::cos(step);
    double before = std::cos(step * (centre + 1));
    double now = std::cos(step * centre);
    for (Sample& sample : samples) {
        sample *= static_cast<decltype(std::abs(sample))>(1 + now);
        before = std::exchange(now, twice_cosine * now - before);
    }
}

/// The same over a whole frame, as a transform needs it: zero at the first sample, and at the one after the last.
inline void apply_hann(std::span<float> frame) noexcept {
    apply_hann(frame, static_cast<double>(frame.size()) / 2, static_cast<double>(frame.size()));
}

/// Kaiser's window, for x from −1 to 1. A filter made with it stops about 9 dB for each unit of beta, plus 9 dB.
inline double kaiser(double x, double beta) {
    // The series for I₀, as not every standard library has std::cyl_bessel_i.
    const auto bessel = [](double z) {
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-12 * sum; ++k) {
            term *= z * z / (4 * k * k);
            sum += term;
        }
        return sum;
    };
    return std::abs(x) > 1 ? 0 : bessel(beta * std::sqrt(1 - x * x)) / bessel(beta);
}

} // namespace natlock
