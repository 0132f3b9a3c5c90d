#pragma once

#include "front_end.hpp"

namespace natlock::decoding {

/// Keeps divisions safe in silence: −200 dBFS.
inline constexpr float tiny_power = 1e-20F;

/// The sinusoid that best matches a stretch of the baseband signal. Powers are means a step.
struct ToneFit {
    Step from = 0;
    Step to = 0;
    double turn = 0; ///< its frequency, in radians a step
    Phasor middle;   ///< its value in the middle of the stretch
    float power = 0;
    float residue = 0; ///< the power that it leaves unexplained

    [[nodiscard]] float length() const { return static_cast<float>(to - from); }
    [[nodiscard]] float energy() const { return power * length(); }
    /// How far the phase has moved on from the middle at a step, in radians.
    [[nodiscard]] double angle_at(double step) const { return turn * (step - static_cast<double>(from + to - 1) / 2); }
    [[nodiscard]] Phasor at(Step step) const;
    /// The standard error of `turn` in noise of this density (the Cramér–Rao bound).
    [[nodiscard]] double turn_error(float noise) const {
        return std::sqrt(6 * noise / (energy() * length() * length()));
    }
};

/// Fits at least three steps, to the peak of the spectrum that is nearest to `turn`.
ToneFit fit_tone_near(const FrontEnd& front_end, Step from, Step to, double turn);
/// The same, but seeking the frequency within about 100 Hz of `guess`. `noise` is the density that is
/// expected: the wider search is spared if the guess leaves no more than that.
ToneFit fit_tone(const FrontEnd& front_end, Step from, Step to, double guess, float noise);

/// exp(j × angle), to about 1e-6.
Phasor unit_phasor(double angle);

/// Plain complex arithmetic: the standard library's guards against infinities, which cannot arise here.
inline Phasor times(Phasor a, Phasor b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline float power_of(Phasor a) {
    return a.real() * a.real() + a.imag() * a.imag();
}
inline Phasor value_at(Window window, Step index) {
    return {window.real[index], window.imag[index]};
}

/// An angle brought within ±π.
inline double wrapped(double angle) {
    constexpr double rounder = 0x1.8p52; // adding this drops the fraction
    return angle - two_pi * ((angle * (1 / two_pi) + rounder) - rounder);
}

} // namespace natlock::decoding
