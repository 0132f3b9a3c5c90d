#pragma once

// Measurements by the plain Fourier sum, with none of the product's code.

#include <cmath>
#include <complex>
#include <numbers>
#include <span>
#include <vector>

namespace natlock::test {

inline constexpr double turn_radians = 2 * std::numbers::pi;

inline double decibels(double amplitude) {
    return 20 * std::log10(amplitude);
}

inline std::vector<float> sine_wave(double hertz, double rate, double seconds, double level_dbfs = -18) {
    std::vector<float> samples(static_cast<std::size_t>(seconds * rate));
    const double amplitude = std::pow(10, level_dbfs / 20);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        samples[n] = static_cast<float>(amplitude * std::sin(turn_radians * hertz * static_cast<double>(n) / rate));
    }
    return samples;
}

/// Σ weight(n) x(n) z⁻ⁿ at one frequency.
template <class Weight>
std::complex<double> fourier_sum(std::span<const float> samples, double hertz, double rate, Weight weight) {
    const std::complex<double> step = std::polar(1.0, -turn_radians * hertz / rate);
    std::complex<double> sum;
    for (std::size_t n = samples.size(); n-- > 0;) {
        sum = sum * step + weight(static_cast<double>(n)) * static_cast<double>(samples[n]);
    }
    return sum;
}

/// The amplitude and phase of a sine, through a Hann window.
inline std::complex<double> sine_in(std::span<const float> samples, double hertz, double rate) {
    const auto size = static_cast<double>(samples.size());
    return fourier_sum(samples, hertz, rate,
                       [&](double n) { return 2 * (1 - std::cos(turn_radians * n / size)) / size; });
}

inline double level_dbfs(std::span<const float> samples, double hertz, double rate) {
    return decibels(std::abs(sine_in(samples, hertz, rate)));
}

/// A filter, known by what it makes of a single sample of 1.
struct ImpulseResponse {
    std::vector<float> samples;
    double rate;

    [[nodiscard]] std::complex<double> at(double hertz) const {
        return fourier_sum(samples, hertz, rate, [](double) { return 1.0; });
    }
    [[nodiscard]] double gain_db(double hertz) const { return decibels(std::abs(at(hertz))); }
    [[nodiscard]] double delay_ms(double hertz) const {
        return 1000 * std::arg(at(hertz - 0.5) / at(hertz + 0.5)) / turn_radians;
    }
};

template <class Filter>
ImpulseResponse impulse_response(Filter&& filter, double rate, double seconds = 0.1) {
    std::vector<float> samples(static_cast<std::size_t>(seconds * rate));
    samples.front() = 1;
    filter.process(samples);
    return {std::move(samples), rate};
}

} // namespace natlock::test
