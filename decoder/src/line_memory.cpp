#include "line_memory.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock::decoding {

LineMemory::LineMemory(const FrontEnd& front_end) : front_end_{front_end} {
    for (const Command tone : all_tones) {
        tones_[index_of(tone)].nominal_turn = front_end.turn_of(frequency_of(tone));
    }
    forget();
}

void LineMemory::tune(Command tone, double turn) {
    Tone& known = tones_[index_of(tone)];
    known.turn = std::clamp(turn, known.nominal_turn * (1 - limits::tuning), known.nominal_turn * (1 + limits::tuning));
    if (std::abs(known.turn - known.bank_turn) > learning::bank_slack ||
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
    was_alike_ = false;
}

void LineMemory::start(Command tone, const ToneFit& fit) {
    last_residue_ = fit.residue / front_end_.noise_power();
    noise_ = std::max({noise_beside(tone, fit, std::numeric_limits<float>::max()).plain,
                       last_residue_ / learning::unbroken_noise, limits::least_noise * fit.power});
    if (const double shift = offset(tone, fit); std::abs(shift) > learning::shift_errors * offset_error(tone, fit)) {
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
    const Roughness noise = noise_beside(tone, found, learning::click_limit * noise_);
    // A whistle near the tone is smooth, and shows only in what fits leave over. Unlike a hit or a codec, it leaves the
    // same each time.
    const float residue = found.residue / front_end_.noise_power();
    const auto [lasting, most] = std::minmax({residue, std::exchange(last_residue_, residue)});
    const bool alike = most <= learning::whistle_spread * lasting &&
                       lasting > learning::unbroken_noise * noise.plain + learning::unbroken_share * found.power;
    const bool whistle = (std::exchange(was_alike_, alike) || measurements_ < learning::memory) && alike;
    const float heard = whistle ? lasting : noise.limited;
    if (measurements_ == 0) {
        // The first fit may have taken in a fade or another tone.
        noise_ = std::min(noise_, learning::noise_jump * heard);
    }
    const float weight = std::min(found.length() / learning::piece, 1.F) /
                         static_cast<float>(std::min(measurements_ + 2, learning::memory));
    noise_ = std::max(noise_ + (heard - noise_) * (heard > learning::noise_jump * noise_ ? 0.5F : weight),
                      limits::least_noise * found.power);
    measurements_ = std::min(measurements_ + 1, learning::memory);

    const float noise_power = noise.plain * front_end_.noise_power();
    const bool unbroken =
        found.residue <= learning::unbroken_noise * noise_power + learning::unbroken_share * found.power;
    const float power = unbroken ? found.power : found.power + found.residue - noise_power;

    Tone& known = tones_[index_of(tone)];
    if (unbroken) {
        const double wander = known.power == 0 ? learning::first_wander : learning::wander;
        const double error = found.turn_error(noise_in(found));
        tune(tone, known.turn + (found.turn - known.turn) * wander * wander / (wander * wander + error * error));
    }
    known.power =
        known.power == 0 ? power : known.power + (power - known.power) * std::max(weight, learning::level_weight);
    return {tone, found, power, std::max(noise.plain, limits::least_noise * found.power), unbroken};
}

} // namespace natlock::decoding
