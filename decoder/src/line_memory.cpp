#include "line_memory.hpp"

#include <algorithm>
#include <limits>

namespace natlock::decoding {
namespace {

/// Retuning the bank is slow, and an error of this much (2 Hz) costs it little.
constexpr double bank_slack = 0.006;

} // namespace

LineMemory::LineMemory(const FrontEnd& front_end) : front_end_{front_end} {
    for (const Command tone : all_tones) {
        tones_[index_of(tone)].nominal_turn = front_end.turn_of(frequency_of(tone));
    }
    forget();
}

void LineMemory::tune(Command tone, double turn) {
    Tone& known = tones_[index_of(tone)];
    known.turn = std::clamp(turn, known.nominal_turn * (1 - frequency_tolerance),
                            known.nominal_turn * (1 + frequency_tolerance));
    if (std::abs(known.turn - known.bank_turn) > bank_slack ||
        (known.turn == known.nominal_turn && known.turn != known.bank_turn)) {
        known.bank_turn = known.turn;
        double angle = 0;
        for (ToneBank::Row& row : bank_.rows) {
            const Phasor value = unit_phasor(angle);
            row.real[index_of(tone)] = value.real();
            row.imag[index_of(tone)] = value.imag();
            angle += known.turn;
        }
    }
}

void LineMemory::forget() {
    for (const Command tone : all_tones) {
        tune(tone, nominal_turn(tone));
        tones_[index_of(tone)].power = 0;
    }
    noise_ = 0;
    measurements_ = 0;
}

void LineMemory::start(Command tone, const ToneFit& fit) {
    noise_ = std::max(noise_beside(tone, fit, std::numeric_limits<float>::max()).plain, least_noise * fit.power);
    if (const double shift = offset(tone, fit); std::abs(shift) > 3 * offset_error(tone, fit)) {
        for (const Command each : all_tones) {
            tune(each, nominal_turn(each) * (1 + shift));
        }
    }
}

// Noise is taken from what differs between steps 1 ms apart, so that a wandering phase or level does not count.
Roughness LineMemory::noise_beside(Command tone, const ToneFit& fit, float limit) const {
    const float unit = front_end_.noise_roughness(tone);
    const Roughness sums =
        front_end_.kernels().roughness(front_end_.window(fit.from, fit.to), unit_phasor(2 * fit.turn), limit * unit);
    const float scale = 1 / (unit * (fit.length() - 2));
    return {sums.plain * scale, sums.limited * scale};
}

Measurement LineMemory::measure(Command tone, Step from, Step to) {
    const ToneFit found = fit(tone, from, to);
    // Limiting each term keeps a click or a phase hit from passing for noise; steady noise still pulls it up.
    const Roughness noise = noise_beside(tone, found, 5 * noise_);
    const float weight =
        std::min(found.length() / 64, 1.F) * std::max(0.125F, 1 / static_cast<float>(measurements_ + 2));
    noise_ = std::max(noise_ + (noise.limited - noise_) * (noise.limited > 2 * noise_ ? 0.5F : weight),
                      least_noise * found.power);
    measurements_ = std::min(measurements_ + 1, 8);

    const float noise_power = noise.plain * front_end_.noise_power();
    const bool unbroken = found.residue <= 1.5F * noise_power + 0.01F * found.power;
    const float power = unbroken ? found.power : found.power + found.residue - noise_power;

    Tone& known = tones_[index_of(tone)];
    if (unbroken) {
        // A tone is believed to wander by about 1 Hz between measurements, and to start within about 3 Hz.
        const double wander = known.power == 0 ? 0.01 : 0.003;
        const double error = found.turn_error(noise_in(found));
        tune(tone, known.turn + (found.turn - known.turn) * wander * wander / (wander * wander + error * error));
    }
    known.power = known.power == 0 ? power : known.power + (power - known.power) * std::max(weight, 0.25F);
    return {tone, found, power, std::max(noise.plain, least_noise * found.power), unbroken};
}

} // namespace natlock::decoding
