#include "chrominance_unit.hpp"

#include <algorithm>
#include <numeric>

namespace natlock::video {
namespace {

constexpr double b_minus_y_gain = 0.493;
constexpr double r_minus_y_gain = 1.78 * b_minus_y_gain;

/// A smooth curve through the manual's three figures: 2 dB at 1.2 MHz, 20 dB at 3 MHz and 35 dB at 4 MHz.
Decibels filter_loss(Hertz frequency) {
    const double power = std::log(20.0 / 2) / std::log(3 / 1.2);
    return frequency < 3_MHz ? 20_dB * std::pow(frequency / 3_MHz, power) : 20_dB + 15_dB * (frequency / 1_MHz - 3);
}

/// The inverse Fourier transform of that curve. It is symmetrical, so the phase is linear.
std::vector<double> low_pass(Seconds interval) {
    constexpr Seconds half_length = 0.8_us;
    const auto half = static_cast<std::size_t>(half_length / interval);
    std::vector<double> taps(2 * half + 1);
    for (int point = 0; point < 100; ++point) {
        const Hertz frequency = 100_kHz * (point + 0.5);
        const double gain = amplitude_ratio(-filter_loss(frequency));
        for (std::size_t i = 0; i <= half; ++i) {
            taps[half + i] += gain * std::cos(two_pi * (frequency * interval) * static_cast<double>(i));
            taps[half - i] = taps[half + i];
        }
    }
    const double sum = std::accumulate(taps.begin(), taps.end(), 0.0);
    std::transform(taps.begin(), taps.end(), taps.begin(), [sum](double tap) { return tap / sum; });
    return taps;
}

} // namespace

ChrominanceUnit::ChrominanceUnit(const ColourSystem& system, ChrominanceSwitch channels, Seconds interval)
    : burst_{burst_of(system)}, channels_{channels}, filter_{low_pass(interval)} {}

Chroma ChrominanceUnit::burst_of(const ColourSystem& system) {
    return std::polar(system.burst.value() / 2, to_radians(system.v_switch ? 135_deg : 180_deg));
}

Chroma ChrominanceUnit::matrix(const Rgb& colour) {
    return {b_minus_y_gain * (colour.blue - colour.luminance()), r_minus_y_gain * (colour.red - colour.luminance())};
}

std::vector<Chroma> ChrominanceUnit::process(std::span<const Rgb> picture, std::span<const double> burst_gate) const {
    const bool u_on = channels_ == ChrominanceSwitch::on || channels_ == ChrominanceSwitch::b_minus_y;
    const bool v_on = channels_ == ChrominanceSwitch::on || channels_ == ChrominanceSwitch::r_minus_y;
    const std::size_t half = filter_.size() / 2;
    std::vector<Chroma> output(picture.size() + 2 * half);
    for (std::size_t i = 0; i < picture.size(); ++i) {
        const Chroma both = matrix(picture[i]) + burst_ * burst_gate[i];
        const Chroma input{u_on ? both.real() : 0, v_on ? both.imag() : 0};
        if (input != Chroma{}) {
            for (std::size_t tap = 0; tap < filter_.size(); ++tap) {
                output[i + tap] += input * filter_[tap];
            }
        }
    }
    // The luminance is delayed to match in a real coder, so the filter's delay is left out.
    output.erase(output.begin(), output.begin() + static_cast<std::ptrdiff_t>(half));
    output.resize(picture.size());
    return output;
}

} // namespace natlock::video
