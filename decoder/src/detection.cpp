#include "detection.hpp"

#include "line_up_tone.hpp"

#include <algorithm>
#include <utility>

namespace natlock::decoding {
namespace {

/// In heavy noise a wider search would only find peaks of the noise.
ToneFit fit_of(const FrontEnd& front_end, const LineMemory& line, Command tone, float power, Step from, Step to) {
    return line.noise() > deciding::heavy_noise * power ? fit_tone_near(front_end, from, to, line.turn(tone))
                                                        : line.fit(tone, from, to);
}

/// A few milliseconds of speech or noise can look like a tone, so the briefer a fit, the purer it must be.
bool pure_enough(const FrontEnd& front_end, const LineMemory& line, const ToneFit& fit) {
    const float allowed = deciding::impurity(fit.length());
    return fit.residue <= (deciding::residue_noise + deciding::residue_errors / std::sqrt(fit.length())) *
                                  line.noise() * front_end.noise_power() +
                              allowed * fit.power;
}

bool in_tune_for_change(const LineMemory& line, Command tone, const ToneFit& fit) {
    const double offset = std::abs(line.offset(tone, fit));
    const double error = line.offset_error(tone, fit);
    if (line.noise() < deciding::quiet_line * fit.power) {
        return offset <= std::min(limits::tuning, limits::refused - deciding::quiet_errors * error);
    }
    return offset <= limits::tuning ||
           std::abs(fit.turn - line.turn(tone)) / line.nominal_turn(tone) <= deciding::tuning_errors * error;
}

} // namespace

std::optional<Sighting> find_tone(const FrontEnd& front_end, const LineMemory& line, Step from, Step to) {
    if (to - from < acquiring::shortest) {
        return std::nullopt;
    }
    const Splits splits = line.search(Command::no_tone, from, to);
    const Command tone = strongest_of(splits.energy);
    const Step start = to - static_cast<Step>(splits.length[index_of(tone)]);
    if (to - start < acquiring::shortest) {
        return std::nullopt;
    }
    // In noise with d degrees of freedom, one sinusoid explains a share s or more with probability (1 − s)^d.
    const auto stands_out = [&](float energy, float total, float steps, float evidence) {
        return -std::log(std::max(1 - energy / total, 1e-9F)) * steps * front_end.noise_power() >= evidence;
    };
    const Window window = front_end.window(start, to);
    if (!stands_out(splits.energy[index_of(tone)], front_end.kernels().correlate(window, 0).energy,
                    static_cast<float>(window.length), acquiring::rough_nats)) {
        return std::nullopt;
    }
    const ToneFit fit = line.fit(tone, start + limits::smear, to);
    if (!stands_out(fit.power, fit.power + fit.residue, static_cast<float>(window.length), acquiring::nats) ||
        !line.in_tune(tone, fit, 1)) {
        return std::nullopt;
    }
    return Sighting{tone, start, fit};
}

ChangeSearch find_change(const FrontEnd& front_end, const LineMemory& line, Command tone, float power, Step from,
                         Step to) {
    Splits splits = line.search(tone, from, to);
    const Command best = strongest_of(splits.energy);
    if (best == tone) {
        return {};
    }
    const float lead = splits.energy[index_of(best)] - splits.energy[index_of(tone)];
    const Step start = to - static_cast<Step>(splits.length[index_of(best)]);
    const float expected = line.power(best) > 0 ? line.power(best) : power;
    const float usual_noise = std::max(line.noise(), deciding::noise_floor * std::min(power, expected));
    if (to - start < deciding::shortest_dwell || lead < deciding::lead_over_old / 2 * usual_noise) {
        return {};
    }
    const float winner = std::exchange(splits.energy[index_of(best)], 0.F);
    const float margin = winner - splits.energy[index_of(strongest_of(splits.energy))];
    const ToneFit fit = fit_of(front_end, line, best, power, start + (to - start) / 4, to);
    const bool plausible = line.has_plausible_level(best, fit, power);
    // A tone at an unexpected level needs more evidence: what follows the end of a tone is usually weaker.
    const bool usual_level = line.has_power(fit, expected) && fit.power >= deciding::usual_level * expected;
    const float noise = std::max(usual_noise, line.noise_in(fit) / 2) * (usual_level ? 1 : deciding::odd_level_caution);
    const float share = line.noise() / power;
    const auto dwell = static_cast<float>(to - start);
    const float unit =
        noise * (share > deciding::heavy_noise ? deciding::caution_after(dwell / share) : deciding::caution(share));
    if (!plausible || lead < deciding::lead_over_old * unit || margin < deciding::lead_over_next * unit ||
        (!usual_level && dwell < deciding::odd_level_caution * deciding::shortest_dwell) ||
        !pure_enough(front_end, line, fit) || !in_tune_for_change(line, best, fit) ||
        may_be_line_up_tone(front_end, line, best, start, fit)) {
        return {std::nullopt,
                plausible &&
                    fit.energy() >= std::min(deciding::leader_nats * line.noise(), deciding::leader_steps * power) &&
                    fit.residue < fit.power + line.noise() && line.in_tune(best, fit, deciding::leader_errors)};
    }
    return {Sighting{best, start, fit}, true};
}

std::optional<ToneFit> confirm_tone(const FrontEnd& front_end, const LineMemory& line, Command tone, float power,
                                    Step from, Step to) {
    const ToneFit fit = fit_of(front_end, line, tone, power, from, to);
    const bool there =
        fit.power * limits::level_spread >= power && fit.power <= limits::level_spread * power &&
        fit.energy() >= std::min(losing::nats * line.noise(), losing::energy_share * power * fit.length()) &&
        fit.residue <=
            losing::residue_noise * line.noise() * front_end.noise_power() + losing::residue_share * fit.power &&
        line.in_tune(tone, fit, losing::tuning_errors);
    return there ? std::optional{fit} : std::nullopt;
}

} // namespace natlock::decoding
