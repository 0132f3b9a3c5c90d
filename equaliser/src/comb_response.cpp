#include "comb_response.hpp"

#include "sequence.hpp"
#include "steady_tone.hpp"

#include <natlock/internal/statistics.hpp>

#include <algorithm>
#include <numeric>

namespace natlock::equaliser {
namespace {

constexpr Seconds comb_window = 160_ms;
constexpr Seconds comb_hop = comb_window / 2;
/// Left at each end of a comb, for the line to settle.
constexpr Seconds guard = 40_ms;
/// As for a tone, a disturbance must stand out from the usual scatter.
constexpr double comb_least_hit = 0.04;
constexpr double comb_hit_over_median = 5;
/// A window with less than this share of the usual power has lost the signal.
constexpr double dropout_share = 0.6;
/// While a room fills, or through a speech codec, it may be as weak as this. A dropout of 100 ms leaves under 0.15.
constexpr double weak_dropout_share = 0.2;
constexpr auto filling_windows = static_cast<std::size_t>(0.5_s / comb_hop);
/// The share of the teeth's power that is unsteady through a speech codec. With more, there is no comb at all.
constexpr double least_scrambled = 0.01;
constexpr double most_scrambled = 0.8;
/// The share that is noise at 0 dB signal to noise: 9.4 Hz of the 3100, against 1/63 of a tone's power.
constexpr double tooth_noise = 0.19;
/// On a tilted line the teeth and the typical tone do not have the same signal to noise.
constexpr double noise_margin = 2;
/// A tooth with less than this share of steady power is lost in the noise.
constexpr double least_steady_share = 0.4;

/// The line's complex gain at each tooth, in one window.
using Gains = std::array<Phasor, comb_teeth>;

std::vector<Gains> gains_in(std::span<const float> samples, Seconds since_start, const FrequencyError& error,
                            Dbfs sent_level) {
    const auto teeth = comb();
    std::vector<Gains> gains;
    for (std::size_t tooth = 0; tooth < comb_teeth; ++tooth) {
        const Hertz frequency = error.arriving(tooth_frequency(tooth));
        const Phasor sent = std::polar(teeth[tooth].amplitude * sine_amplitude(sent_level),
                                       to_radians(teeth[tooth].phase) + two_pi * (frequency * since_start));
        const std::vector<Phasor> found = phasors(samples, frequency, comb_window, comb_hop);
        gains.resize(found.size());
        for (std::size_t i = 0; i < found.size(); ++i) {
            gains[i][tooth] = found[i] / sent;
        }
    }
    return gains;
}

/// Σ a × conj(b) over the teeth among the tones, with `a` taken `step` teeth higher.
Phasor band_product(const Gains& a, const Gains& b, std::size_t step = 0) {
    Phasor sum;
    for (std::size_t tooth = first_band_tooth; tooth + step <= last_band_tooth; ++tooth) {
        sum += a[tooth + step] * std::conj(b[tooth]);
    }
    return sum;
}

Decibels typical_gain(std::span<const double> powers) {
    return from_power_ratio(median(std::vector(powers.begin(), powers.end())) /
                            (last_band_tooth - first_band_tooth + 1));
}

/// Finds the windows that have lost the signal. A scrambled comb is not used, so only its ends are looked at.
void find_losses(const std::array<std::vector<double>, 2>& powers, double usual_power, CombResponse& result) {
    const auto is_lost = [&](double power, bool may_be_weak) {
        return !(power > (may_be_weak ? weak_dropout_share : dropout_share) * usual_power);
    };
    result.cut_at_start = is_lost(powers[0].front(), true);
    result.cut_at_end = is_lost(powers[1].back(), result.scrambled);
    for (const std::vector<double>& comb_powers : powers) {
        for (std::size_t i = 0; i < comb_powers.size() && !result.scrambled; ++i) {
            result.dropped_out |= is_lost(comb_powers[i], i < filling_windows);
        }
    }
}

Seconds delay_of(Phasor step) {
    return -std::arg(step) / two_pi / tooth_spacing;
}

/// Averages that need no steady phase, so that a hit or a slip spoils only the windows it falls in.
struct Averages {
    std::array<double, comb_teeth> steady{}; ///< each gain times that of a window before, which leaves out the noise
    std::array<double, comb_teeth> total{};
    Gains step{}; ///< each gain against the tooth below, less the mean step among the tones
    double count = 0;

    void add(const Gains& now, const Gains& before) {
        const Phasor mean_step = std::polar(1.0, -std::arg(band_product(now, now, 1)));
        for (std::size_t tooth = 0; tooth < comb_teeth; ++tooth) {
            steady[tooth] += std::real(now[tooth] * std::conj(before[tooth]));
            total[tooth] += std::norm(now[tooth]);
            step[tooth] += tooth > 0 ? now[tooth] * std::conj(now[tooth - 1]) * mean_step : 0;
        }
        ++count;
    }

    /// Of the power among the tones.
    [[nodiscard]] double unsteady_share() const {
        const auto in_band = [](const std::array<double, comb_teeth>& powers) {
            return std::accumulate(&powers[first_band_tooth], &powers[last_band_tooth + 1], 0.0);
        };
        return count > 0 ? 1 - in_band(steady) / in_band(total) : 1;
    }

    [[nodiscard]] bool is_clear(std::size_t tooth) const { return steady[tooth] > least_steady_share * total[tooth]; }
    [[nodiscard]] Decibels gain(std::size_t tooth) const { return from_power_ratio(steady[tooth] / count); }

    /// By second differences, which have six times the variance of the values.
    [[nodiscard]] Decibels ripple() const {
        double sum = 0;
        double terms = 0;
        for (std::size_t tooth = 1; tooth + 1 < comb_teeth; ++tooth) {
            if (is_clear(tooth - 1) && is_clear(tooth) && is_clear(tooth + 1)) {
                sum += std::pow((gain(tooth - 1) - 2 * gain(tooth) + gain(tooth + 1)).value(), 2);
                ++terms;
            }
        }
        return Decibels{terms > 0 ? std::sqrt(sum / terms / 6) : 0};
    }

    [[nodiscard]] std::vector<ResponsePoint> points() const {
        std::vector<ResponsePoint> found;
        for (std::size_t above = 2; above + 1 < comb_teeth; ++above) {
            if (is_clear(above - 1) && is_clear(above)) {
                // The middle of a cubic through four teeth, or of a straight line through two.
                const Decibels inner = (gain(above - 1) + gain(above)) / 2;
                const Decibels outer =
                    is_clear(above - 2) && is_clear(above + 1) ? (gain(above - 2) + gain(above + 1)) / 2 : inner;
                found.push_back(
                    {tooth_frequency(above) - tooth_spacing / 2, inner + (inner - outer) / 8, delay_of(step[above])});
            }
        }
        return found;
    }
};

} // namespace

std::optional<ResponsePoint> CombResponse::at(Hertz frequency) const {
    const auto next =
        std::find_if(points.begin(), points.end(), [&](const auto& point) { return point.frequency > frequency; });
    if (next == points.begin() || next == points.end() || next->frequency - next[-1].frequency > 1.5 * tooth_spacing) {
        return std::nullopt;
    }
    const double share = (frequency - next[-1].frequency) / tooth_spacing;
    return ResponsePoint{frequency, next[-1].gain * (1 - share) + next->gain * share,
                         *next[-1].group_delay * (1 - share) + *next->group_delay * share};
}

CombResponse measure_combs(const SampleHistory& recording, Seconds start, const FrequencyError& error, Dbfs sent_level,
                           Decibels signal_to_noise) {
    CombResponse result{.points = {}, .start = start};
    std::array<std::vector<Gains>, 2> combs;
    std::array<std::vector<double>, 2> powers;
    for (std::size_t half = 0; half < 2; ++half) {
        const Seconds wanted = start + error.arriving(second_comb_start * static_cast<double>(half) + guard);
        const Seconds from = to_seconds(to_samples(wanted, meter_rate), meter_rate);
        const std::vector<float> samples = excerpt(recording, from, comb_length - 2 * guard);
        result.at_full_scale |= reaches_full_scale(samples);
        combs[half] = gains_in(samples, from - start, error, sent_level);
        for (const Gains& gains : combs[half]) {
            powers[half].push_back(band_product(gains, gains).real());
        }
        const std::span<const double> settled = std::span{powers[half]}.subspan(filling_windows);
        result.gains[2 * half] = typical_gain(settled.first(settled.size() / 2));
        result.gains[2 * half + 1] = typical_gain(settled.last(settled.size() / 2));
    }
    std::vector<double> all_powers = powers[0];
    all_powers.insert(all_powers.end(), powers[1].begin(), powers[1].end());
    const double usual_power = quantile(all_powers, 0.6);
    if (!(usual_power > 0)) {
        find_losses(powers, usual_power, result);
        return result;
    }

    // Each window is set against the last one that does not overlap it.
    const auto change = [&](const std::vector<Gains>& gains, std::size_t i) {
        return std::abs(band_product(gains[i], gains[i - 2]) / usual_power - 1.0);
    };
    std::vector<double> changes;
    for (const std::vector<Gains>& gains : combs) {
        for (std::size_t i = 2; i < gains.size(); ++i) {
            changes.push_back(change(gains, i));
        }
    }
    const double limit =
        std::clamp(comb_hit_over_median * quantile(changes, 0.4), comb_least_hit, 1 - least_steady_share / 2);
    Averages averages;
    for (const std::vector<Gains>& gains : combs) {
        for (std::size_t i = 2; i < gains.size(); ++i) {
            if (change(gains, i) > limit) {
                result.hits += i == 2 || change(gains, i - 1) <= limit ? 1 : 0;
                continue;
            }
            if (averages.count == 0) {
                result.start += delay_of(band_product(gains[i], gains[i], 1));
            }
            averages.add(gains[i], gains[i - 2]);
        }
    }
    result.points = averages.points();
    result.ripple = averages.ripple();
    const double unsteady = averages.unsteady_share();
    result.scrambled = unsteady > least_scrambled + noise_margin * tooth_noise / power_ratio(signal_to_noise) &&
                       unsteady < most_scrambled;
    find_losses(powers, usual_power, result);
    return result;
}

} // namespace natlock::equaliser
