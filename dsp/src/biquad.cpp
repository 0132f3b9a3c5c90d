#include <natlock/internal/biquad.hpp>

namespace natlock {
namespace {

/// (n2 s² + n1 s + n0) / (s² + s/q + 1), with s = (1 − z⁻¹) / (k (1 + z⁻¹)) and k = tan(π frequency / sample_rate).
BiquadCoefficients bilinear(Hertz sample_rate, Hertz frequency, double q, double n2, double n1, double n0) {
    const double k = std::tan(std::numbers::pi * (frequency / sample_rate));
    const double a0 = 1 + k / q + k * k;
    return {.b0 = (n2 + n1 * k + n0 * k * k) / a0,
            .b1 = 2 * (n0 * k * k - n2) / a0,
            .b2 = (n2 - n1 * k + n0 * k * k) / a0,
            .a1 = 2 * (k * k - 1) / a0,
            .a2 = (1 - k / q + k * k) / a0};
}

} // namespace

BiquadCoefficients BiquadCoefficients::low_pass(Hertz sample_rate, Hertz corner, double q) {
    return bilinear(sample_rate, corner, q, 0, 0, 1);
}

BiquadCoefficients BiquadCoefficients::high_pass(Hertz sample_rate, Hertz corner, double q) {
    return bilinear(sample_rate, corner, q, 1, 0, 0);
}

BiquadCoefficients BiquadCoefficients::all_pass(Hertz sample_rate, Hertz centre, double q) {
    return bilinear(sample_rate, centre, q, 1, -1 / q, 1);
}

std::complex<double> BiquadCoefficients::response(Hertz sample_rate, Hertz frequency) const {
    const std::complex<double> delay = std::polar(1.0, -two_pi * (frequency / sample_rate));
    return (b0 + (b1 + b2 * delay) * delay) / (1.0 + (a1 + a2 * delay) * delay);
}

double butterworth_section_q(int section, int sections) {
    return 0.5 / std::cos(std::numbers::pi * (2 * section + 1) / (4 * sections));
}

} // namespace natlock
