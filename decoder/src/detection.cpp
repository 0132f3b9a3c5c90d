#include "detection.hpp"

#include <algorithm>
#include <utility>

namespace natlock::decoding {
namespace {

/// Noise alone passes for the start of a tone about once in e¹³ trials.
constexpr float start_evidence = 13;
constexpr Step shortest_start = 24;

/// A new tone must lead the old one, and the runner-up, by these.
constexpr float lead_over_old = 10;
constexpr float lead_over_next = 8;
/// What leads may be only the noise that is left when a tone stops. It is waited for if it has this many units of
/// noise, or on a bad line the energy of this many steps of the old tone.
constexpr float promising_evidence = 12;
constexpr float promising_steps = 3;
/// Noise is taken as no better than this share of a tone's power (about 20 dB signal to noise), which allows for
/// the filter's smear and for distortion.
constexpr float noise_floor = 0.006F;
/// A phase hit or a click can look like another tone for less than this.
constexpr Step shortest_dwell = 9;
/// On a line with less noise than this share of the tone's power (24 dB), there is time to be sure of the frequency.
constexpr float quiet_line = 0.0025F;

Command best_of(const Splits& splits) {
    return all_tones[static_cast<std::size_t>(std::max_element(splits.energy.begin(), splits.energy.end()) -
                                              splits.energy.begin())];
}

/// A few milliseconds of speech or noise can look like a tone, so the briefer a fit, the purer it must be.
bool pure_enough(const FrontEnd& front_end, const LineMemory& line, const ToneFit& fit) {
    const float allowed = std::min(0.0003F * fit.length() * fit.length(), 0.5F);
    return fit.residue <=
           (1.2F + 6 / std::sqrt(fit.length())) * line.noise() * front_end.noise_power() + allowed * fit.power;
}

/// What the leads that are asked for are multiplied by, after `steps` of a new tone. `noise` is a share of the old
/// tone's power: 0.65 at 0 dB signal to noise.
float caution(float noise, Step steps) {
    // In heavy noise a true lead may stay small for a whole command, but the old tone's long absence is evidence too.
    if (noise > 1) {
        return std::clamp(1 - (static_cast<float>(steps) / noise - 20) / 24, 0.85F, 1.3F);
    }
    // On a better line more certainty costs little time.
    return std::clamp(1.45F - 0.7F * noise, 1.F, 1.25F);
}

bool in_tune_for_change(const LineMemory& line, Command tone, const ToneFit& fit) {
    const double offset = std::abs(line.offset(tone, fit));
    const double error = line.offset_error(tone, fit);
    if (line.noise() < quiet_line * fit.power) {
        return offset <= std::min(frequency_tolerance, frequency_refused - 4 * error);
    }
    return offset <= frequency_tolerance ||
           std::abs(fit.turn - line.turn(tone)) / line.nominal_turn(tone) <= 3.3 * error;
}

} // namespace

std::optional<Sighting> find_tone(const FrontEnd& front_end, const LineMemory& line, Step from, Step to) {
    if (to - from < shortest_start) {
        return std::nullopt;
    }
    const Splits splits = line.search(Command::no_tone, from, to);
    const Command tone = best_of(splits);
    const Step start = to - static_cast<Step>(splits.length[index_of(tone)]);
    if (to - start < shortest_start) {
        return std::nullopt;
    }
    // In noise with d degrees of freedom, one sinusoid explains a share s or more with probability (1 − s)^d.
    const auto stands_out = [&](float energy, float total, float steps, float evidence) {
        return -std::log(std::max(1 - energy / total, 1e-9F)) * steps * front_end.noise_power() >= evidence;
    };
    const Window window = front_end.window(start, to);
    if (!stands_out(splits.energy[index_of(tone)], front_end.kernels().correlate(window, 0).energy,
                    static_cast<float>(window.length), start_evidence - 2)) {
        return std::nullopt;
    }
    const ToneFit fit = line.fit(tone, start + FrontEnd::smear, to);
    if (!stands_out(fit.power, fit.power + fit.residue, static_cast<float>(window.length), start_evidence) ||
        !line.in_tune(tone, fit, 1)) {
        return std::nullopt;
    }
    return Sighting{tone, start, fit};
}

ChangeSearch find_change(const FrontEnd& front_end, const LineMemory& line, Command tone, float power, Step from,
                         Step to) {
    Splits splits = line.search(tone, from, to);
    const Command best = best_of(splits);
    if (best == tone) {
        return {};
    }
    const float lead = splits.energy[index_of(best)] - splits.energy[index_of(tone)];
    const Step start = to - static_cast<Step>(splits.length[index_of(best)]);
    const float expected = line.power(best) > 0 ? line.power(best) : power;
    const float usual_noise = std::max(line.noise(), noise_floor * std::min(power, expected));
    if (to - start < shortest_dwell || lead < lead_over_old / 2 * usual_noise) {
        return {};
    }
    const float winner = std::exchange(splits.energy[index_of(best)], 0.F);
    const float margin = winner - splits.energy[index_of(best_of(splits))];
    const ToneFit fit = line.fit(best, start + (to - start) / 4, to);
    const bool plausible =
        fit.power * level_spread >= std::min(power, expected) && fit.power <= level_spread * std::max(power, expected);
    // A tone at an unexpected level needs more evidence: what follows the end of a tone is usually weaker.
    const bool usual_level = line.has_power(fit, expected) && fit.power >= 0.25F * expected;
    const float noise = std::max(usual_noise, line.noise_in(fit) / 2) * (usual_level ? 1.F : 2.F);
    const float unit = noise * caution(line.noise() / power, to - start);
    if (!plausible || lead < lead_over_old * unit || margin < lead_over_next * unit ||
        (!usual_level && to - start < 2 * shortest_dwell) || !pure_enough(front_end, line, fit) ||
        !in_tune_for_change(line, best, fit)) {
        return {std::nullopt,
                plausible && fit.energy() >= std::min(promising_evidence * line.noise(), promising_steps * power) &&
                    fit.residue < fit.power + line.noise() && line.in_tune(best, fit, 4)};
    }
    return {Sighting{best, start, fit}, true};
}

std::optional<ToneFit> confirm_tone(const FrontEnd& front_end, const LineMemory& line, Command tone, float power,
                                    Step from, Step to) {
    const ToneFit fit = line.fit(tone, from, to);
    const bool there = fit.power * level_spread >= power && fit.power <= level_spread * power &&
                       fit.energy() >= std::min(25 * line.noise(), 0.4F * power * fit.length()) &&
                       fit.residue <= 2 * line.noise() * front_end.noise_power() + 0.4F * fit.power &&
                       line.in_tune(tone, fit, 2.5);
    return there ? std::optional{fit} : std::nullopt;
}

} // namespace natlock::decoding
