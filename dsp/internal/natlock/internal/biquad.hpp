#pragma once

#include <natlock/dsp/units.hpp>

#include <complex>

namespace natlock {

/// One second-order section, (b0 + b1 z⁻¹ + b2 z⁻²) / (1 + a1 z⁻¹ + a2 z⁻²). The default passes everything.
/// The designs are bilinear transforms, exact at the frequency named, which must be below half the sample rate.
struct BiquadCoefficients {
    double b0 = 1;
    double b1 = 0;
    double b2 = 0;
    double a1 = 0;
    double a2 = 0;

    static BiquadCoefficients low_pass(Hertz sample_rate, Hertz corner, double q);
    static BiquadCoefficients high_pass(Hertz sample_rate, Hertz corner, double q);
    static BiquadCoefficients all_pass(Hertz sample_rate, Hertz centre, double q);

    [[nodiscard]] std::complex<double> response(Hertz sample_rate, Hertz frequency) const;

    friend bool operator==(const BiquadCoefficients&, const BiquadCoefficients&) = default;
};

/// The Q of one section, counted from 0, of a Butterworth filter made of `sections` of them.
double butterworth_section_q(int section, int sections);

/// A second-order filter in direct form I.
class Biquad {
public:
    Biquad() = default;
    explicit Biquad(const BiquadCoefficients& coefficients) : c_{coefficients} {}

    [[nodiscard]] const BiquadCoefficients& coefficients() const noexcept { return c_; }

    double operator()(double x) noexcept {
        // The newest output comes last, so that each sample waits for only one product and one difference.
        const double y = (c_.b0 * x + c_.b1 * x1_ + c_.b2 * x2_ + denormal_guard - c_.a2 * y2_) - c_.a1 * y1_;
        x2_ = x1_;
        x1_ = x;
        y2_ = y1_;
        y1_ = y;
        return y;
    }

private:
    /// Keeps a decay out of the slow subnormal numbers, yet is zero once rounded to a float.
    static constexpr double denormal_guard = 1e-100;

    BiquadCoefficients c_;
    double x1_ = 0;
    double x2_ = 0;
    double y1_ = 0;
    double y2_ = 0;
};

} // namespace natlock
