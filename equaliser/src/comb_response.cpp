#include "comb_response.hpp"

#include "sequence.hpp"
#include "steady_tone.hpp"

#include <natlock/internal/statistics.hpp>

#include <algorithm>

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

    [[nodiscard]] std::vector<ResponsePoint> points() const {
        const auto is_clear = [&](std::size_t tooth) { return steady[tooth] > least_steady_share * total[tooth]; };
        const auto gain = [&](std::size_t tooth) { return from_power_ratio(steady[tooth] / count); };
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

CombResponse measure_combs(const SampleHistory& recording, Seconds start, const FrequencyError& error,
                           Dbfs sent_level) {
    CombResponse result{.points = {}, .start = start};
    std::array<std::vector<Gains>, 2> combs;
    std::vector<double> powers;
    for (std::size_t half = 0; half < 2; ++half) {
        const Seconds wanted = start + error.arriving(second_comb_start * static_cast<double>(half) + guard);
        const Seconds from = to_seconds(to_samples(wanted, meter_rate), meter_rate);
        const std::vector<float> samples = excerpt(recording, from, comb_length - 2 * guard);
        result.at_full_scale |= reaches_full_scale(samples);
        combs[half] = gains_in(samples, from - start, error, sent_level);
        for (const Gains& gains : combs[half]) {
            powers.push_back(band_product(gains, gains).real());
        }
    }
    const double usual_power = quantile(powers, 0.6);
    const auto is_lost = [&](double power) { return !(power > dropout_share * usual_power); };
    result.cut_at_start = is_lost(powers.front());
    result.cut_at_end = is_lost(powers.back());
    result.dropped_out = std::any_of(powers.begin(), powers.end(), is_lost);
    if (!(usual_power > 0)) {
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
    return result;
}

} // namespace natlock::equaliser
