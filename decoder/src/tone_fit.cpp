#include "tone_fit.hpp"

#include <algorithm>

namespace natlock::decoding {
namespace {

/// A rough frequency, from how far the phase moves in a few steps.
double rough_turn(Window window, double guess) {
    constexpr int lag = fitting::rough_lag;
    Phasor sum;
    for (int n = lag; n < window.length; ++n) {
        sum += times(value_at(window, n), std::conj(value_at(window, n - lag)));
    }
    return guess + wrapped(std::arg(sum) - lag * guess) / lag;
}

} // namespace

Phasor unit_phasor(double angle) {
    // Taylor's series for a quarter of the angle, then two doublings.
    const auto x = static_cast<float>(wrapped(angle) / 4);
    const float xx = x * x;
    const Phasor quarter{1 + xx * (-1 / 2.F + xx * (1 / 24.F + xx * (-1 / 720.F + xx * (1 / 40320.F)))),
                         x * (1 + xx * (-1 / 6.F + xx * (1 / 120.F + xx * (-1 / 5040.F))))};
    const Phasor half = times(quarter, quarter);
    return times(half, half);
}

Phasor ToneFit::at(Step step) const {
    return times(middle, unit_phasor(angle_at(static_cast<double>(step))));
}

/// Newton's method. With u half the phase that a frequency error adds across the window, Σu shrinks by
/// sin u / u, and Im(Σtu / Σu) is in proportion to 1/u − cot u ≈ u/3.
ToneFit fit_tone_near(const FrontEnd& front_end, Step from, Step to, double turn) {
    ToneFit fit{from, to, turn, {}, 0, 0};
    const float length = fit.length();
    for (int round = 0;; ++round) {
        const Correlation sums = front_end.kernels().correlate(front_end.window(from, to), fit.turn);
        const float slope = times(sums.moment, std::conj(sums.sum)).imag() / (power_of(sums.sum) + tiny_power);
        const float x = std::clamp(slope * 6 * length / (length * length - 1), -2.F, 2.F);
        const float u = x * (1 - x * x / 15);
        const bool noisy = 3 * power_of(sums.sum) < sums.energy * length;
        const bool close = std::abs(u) < (noisy ? fitting::noisy_last_step : fitting::last_step);
        if (close || round == fitting::most_rounds - 1) {
            fit.turn += close ? 2 * u / length : 0;
            fit.middle = sums.sum / (length * (close ? 1 - u * u / 6 * (1 - 1 / (length * length)) : 1));
            fit.power = power_of(fit.middle) + tiny_power;
            fit.residue = std::max(sums.energy / length - fit.power, 0.F);
            return fit;
        }
        fit.turn += 2 * u / length;
    }
}

ToneFit fit_tone(const FrontEnd& front_end, Step from, Step to, double guess, float noise) {
    const ToneFit near = fit_tone_near(front_end, from, to, guess);
    const bool as_expected =
        near.residue <= fitting::good_noise * noise * front_end.noise_power() + fitting::good_share * near.power;
    const bool stands_out_of_noise =
        near.power < near.residue &&
        near.energy() * front_end.noise_power() >= fitting::main_lobe_nats * near.residue &&
        (noise == 0 || near.residue <= learning::unbroken_noise * noise * front_end.noise_power());
    if (to - from <= fitting::always_reached || as_expected || stands_out_of_noise) {
        return near;
    }
    const ToneFit far = fit_tone_near(front_end, from, to, rough_turn(front_end.window(from, to), guess));
    return far.power > near.power ? far : near;
}

} // namespace natlock::decoding
