#include "tap_designer.hpp"

#include "design.hpp"

#include <algorithm>
#include <numeric>

namespace natlock::equaliser {
namespace {

constexpr Seconds filter_length = 6_ms;
constexpr Seconds envelope_rise = 1.2_ms;
/// Leaves a little in hand below the promised 1.5 ms.
constexpr Seconds longest_delay = 1.45_ms;
/// Left alone, a slope of gain or delay would run on into a peak beside the tones, and raise the noise there.
struct Skirt {
    Hertz frequency;
    Decibels ceiling; ///< over the most raised tone
};
constexpr std::array<Skirt, TapDesigner::skirt_points> skirts{{{520_Hz, -0.5_dB},
                                                               {610_Hz, -0.5_dB},
                                                               {700_Hz, -0.5_dB},
                                                               {800_Hz, 1.5_dB},
                                                               {1800_Hz, 1.5_dB},
                                                               {1900_Hz, 0.5_dB},
                                                               {2000_Hz, -0.5_dB}}};
constexpr std::array stop_frequencies{50_Hz, 220_Hz, 400_Hz, 2200_Hz, 2450_Hz, 2700_Hz, 3000_Hz, 3400_Hz};

// The gains of the tones are all but exact; their delays, and the rejection outside, give way to them.
constexpr double tone_slack = 1e-6;
constexpr double pass_slack = 2e-3;
constexpr double stop_slack = 5e-2;
constexpr double free_slack = 1e6;
constexpr int refinements = 7;

/// A value for each tone, at a tone (an even point) or half-way to the next.
template <class Value>
Value at_point(const std::array<Value, tone_count>& values, std::size_t point) {
    return (values[point / 2] + values[(point + 1) / 2]) / 2;
}

/// One of `steps` equal steps to a straight slope with even delays, which always keeps to the longest delay.
EqualiserDesign eased(EqualiserDesign design, int steps) {
    const Decibels slope = design.gain.back() - design.gain.front();
    const EqualiserDesign straight =
        equaliser_by_hand(design.gain.front() - slope * place_of(all_tones.front()), slope);
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        design.gain[tone] += (straight.gain[tone] - design.gain[tone]) / steps;
        design.delay[tone] += (-greatest_equaliser_delay - design.delay[tone]) / steps;
    }
    return design;
}

} // namespace

ResponsePoint response_of(std::span<const float> taps, Hertz sample_rate, Hertz frequency) noexcept {
    // The group delay is Re(Σ n h(n) z⁻ⁿ / Σ h(n) z⁻ⁿ).
    const std::complex<double> step = std::polar(1.0, -two_pi * (frequency / sample_rate));
    std::complex<double> sum;
    std::complex<double> moment;
    for (std::size_t n = taps.size(); n-- > 0;) {
        sum = sum * step + static_cast<double>(taps[n]);
        moment = moment * step + static_cast<double>(n) * taps[n];
    }
    return {frequency, from_amplitude_ratio(std::abs(sum)), std::real(moment / sum) / sample_rate};
}

TapDesigner::TapDesigner(Hertz sample_rate)
    : sample_rate_{sample_rate}, envelope_(static_cast<std::size_t>(to_samples(filter_length, sample_rate))) {
    static_assert(pass_points + skirt_points + stop_frequencies.size() == points);
    std::array<Hertz, tone_count> tones;
    std::transform(all_tones.begin(), all_tones.end(), tones.begin(), frequency_of);
    for (std::size_t point = 0; point < pass_points; ++point) {
        frequencies_[point] = at_point(tones, point);
    }
    std::transform(skirts.begin(), skirts.end(), &frequencies_[pass_points],
                   [](Skirt skirt) { return skirt.frequency; });
    std::copy(stop_frequencies.begin(), stop_frequencies.end(), &frequencies_[pass_points + skirt_points]);
    for (std::size_t n = 0; n < length(); ++n) {
        const Seconds time = static_cast<double>(n) / sample_rate;
        const double x = time / envelope_rise;
        envelope_[n] = std::pow(x * std::exp(-x), 1.5) * std::pow(std::cos(two_pi / 4 * (time / filter_length)), 2);
    }
    const double total = std::reduce(envelope_.begin(), envelope_.end());
    const auto transform = [&](Hertz frequency) {
        const std::complex<double> step = std::polar(1.0, -two_pi * (frequency / sample_rate));
        return std::accumulate(envelope_.rbegin(), envelope_.rend(), std::complex<double>{},
                               [&](std::complex<double> sum, double value) { return sum * step + value; });
    };
    for (double& value : envelope_) {
        value /= total;
    }
    for (std::size_t i = 0; i < points; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            at_difference_[i][j] = transform(frequencies_[i] - frequencies_[j]);
            at_difference_[j][i] = std::conj(at_difference_[i][j]);
            at_sum_[j][i] = at_sum_[i][j] = transform(frequencies_[i] + frequencies_[j]);
        }
    }
}

TapDesigner::Conditions TapDesigner::conditions_for(const EqualiserDesign& design) const noexcept {
    // Phase lag is the integral of group delay. At Normal it is that of the latency alone, so that any two designs
    // are nearly in phase and a fade between them does not dip.
    std::array<double, pass_points> lag{};
    for (std::size_t point = 1; point < pass_points; ++point) {
        const Seconds delay = (at_point(design.delay, point - 1) + at_point(design.delay, point)) / 2;
        lag[point] = lag[point - 1] + (frequencies_[point] - frequencies_[point - 1]) * delay;
    }
    const Decibels greatest = *std::max_element(design.gain.begin(), design.gain.end());
    constexpr std::complex<double> quarter_turn{0, 1};
    Conditions conditions{};
    for (std::size_t point = 0; point < points; ++point) {
        Condition condition{point, 1, 0, point < pass_points + skirt_points ? free_slack : stop_slack};
        if (point < pass_points) {
            const double cycles =
                lag[point] - lag[2 * index_of(Command::normal)] + frequencies_[point] * equaliser_latency;
            const double relative_power = power_ratio(at_point(design.gain, point) - greatest);
            condition = {point, std::polar(1.0, two_pi * cycles), amplitude_ratio(at_point(design.gain, point)),
                         pass_slack * relative_power};
            if (point % 2 == 0) {
                conditions[point / 2] = {point, condition.turn, condition.value, tone_slack * relative_power};
            }
        }
        conditions[tone_count + 2 * point] = condition;
        conditions[tone_count + 2 * point + 1] = {point, condition.turn * quarter_turn, 0, condition.slack};
    }
    return conditions;
}

std::complex<double> TapDesigner::response(std::size_t point, const Condition& condition) const noexcept {
    return 0.5 * (at_difference_[point][condition.point] * std::conj(condition.turn) +
                  at_sum_[point][condition.point] * condition.turn);
}

std::complex<double> TapDesigner::response(std::size_t point, const Conditions& conditions,
                                           const Weights& weights) const noexcept {
    std::complex<double> sum;
    for (std::size_t k = 0; k < condition_count; ++k) {
        sum += weights[k] * response(point, conditions[k]);
    }
    return sum;
}

void TapDesigner::follow_phases(Conditions& conditions, const Weights& weights) const noexcept {
    const Conditions before = conditions;
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        conditions[tone].turn = std::polar(1.0, -std::arg(response(before[tone].point, before, weights)));
    }
}

void TapDesigner::hold_skirts(Conditions& conditions, const Weights& weights) const noexcept {
    // 1 / slack is the ceiling's Lagrange multiplier. The offset lets it grow from nothing, and fall back to nothing.
    constexpr double offset = 3;
    double greatest = 0;
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        greatest = std::max(greatest, conditions[tone].value);
    }
    for (std::size_t skirt = 0; skirt < skirt_points; ++skirt) {
        const std::size_t point = pass_points + skirt;
        const double ceiling = greatest * amplitude_ratio(skirts[skirt].ceiling);
        const double excess = std::norm(response(point, conditions, weights) / ceiling);
        Condition* const pair = &conditions[tone_count + 2 * point];
        const double multiplier = (1 / pair->slack + offset) * excess - offset;
        pair[0].slack = pair[1].slack = 1 / std::clamp(multiplier, 1 / free_slack, 1 / tone_slack);
    }
}

void TapDesigner::fit(const EqualiserDesign& design, std::span<float> taps) noexcept {
    Conditions conditions = conditions_for(design);
    Weights weights{};
    for (int pass = 0; pass <= refinements; ++pass) {
        if (pass > 0) {
            hold_skirts(conditions, weights);
            follow_phases(conditions, weights);
        }
        for (std::size_t row = 0; row < condition_count; ++row) {
            for (std::size_t column = 0; column <= row; ++column) {
                matrix_[row][column] =
                    std::real(response(conditions[row].point, conditions[column]) * conditions[row].turn);
            }
            matrix_[row][row] += conditions[row].slack;
            weights[row] = conditions[row].value;
        }
        weights = solve(matrix_, weights);
    }

    std::array<std::complex<double>, points> phasors{};
    std::array<std::complex<double>, points> steps{};
    for (std::size_t k = 0; k < condition_count; ++k) {
        phasors[conditions[k].point] += weights[k] * std::conj(conditions[k].turn);
    }
    std::transform(frequencies_.begin(), frequencies_.end(), steps.begin(),
                   [&](Hertz frequency) { return std::polar(1.0, two_pi * (frequency / sample_rate_)); });
    for (std::size_t n = 0; n < length(); ++n) {
        double sum = 0;
        for (std::size_t point = 0; point < points; ++point) {
            sum += phasors[point].real();
            phasors[point] *= steps[point];
        }
        taps[n] = static_cast<float>(sum * envelope_[n]);
    }
}

void TapDesigner::make(const EqualiserDesign& design, std::span<float> taps) noexcept {
    // A ragged design can delay a tone too much. All its delays are shortened first; failing that, its gains are
    // smoothed.
    constexpr int delay_attempts = 4;
    constexpr int last_attempt = 12;
    EqualiserDesign attempt = design;
    for (int count = 0; count <= last_attempt; ++count) {
        fit(attempt, taps);
        Seconds worst;
        for (std::size_t point = 0; point < pass_points; ++point) {
            worst = std::max(worst, *response_of(taps, sample_rate_, frequencies_[point]).group_delay);
        }
        if (worst <= longest_delay || count == last_attempt) {
            return;
        }
        if (count < delay_attempts) {
            for (Seconds& delay : attempt.delay) {
                delay = std::max(delay - (worst - longest_delay) - 20_us, -greatest_equaliser_delay);
            }
        } else {
            attempt = eased(attempt, last_attempt - count);
        }
    }
}

} // namespace natlock::equaliser
