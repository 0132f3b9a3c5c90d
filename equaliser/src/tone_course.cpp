#include "tone_course.hpp"

#include "sequence.hpp"

#include <natlock/internal/statistics.hpp>

#include <algorithm>

namespace natlock::equaliser {
namespace {

/// Long enough to keep the next tone 40 dB down, and short enough to follow flutter.
constexpr Seconds course_window = 40_ms;
constexpr Seconds course_hop = 10_ms;
/// In hops. A wow whose period is one of these is seen at the others.
constexpr std::array<std::size_t, 4> wander_lags{2, 4, 8, 16};
/// Phase must move this many times as much as amplitude before any of it counts.
constexpr double phase_over_amplitude = 2;
/// Left at each end of a tone: a speech codec takes this long to settle.
constexpr Seconds course_guard = 80_ms;
/// Levels are medians over this many hops, which a click or a phase hit does not move.
constexpr std::size_t level_hops = 14;
/// Clear of the tone itself, even if its end is placed 20 ms early.
constexpr Seconds tail_time = 50_ms;
constexpr double least_amplitude = 1e-9;

double median_deviation(std::vector<double> values) {
    const double middle = median(values);
    for (double& value : values) {
        value = std::abs(value - middle);
    }
    return median(values);
}

/// In nepers and radians.
struct Movement {
    double amplitude;
    double phase;

    [[nodiscard]] double phase_beyond(double times) const {
        return std::sqrt(std::max(0.0, phase * phase - times * times * amplitude * amplitude));
    }
};

Movement movement(std::span<const Phasor> logarithms, std::size_t lag) {
    std::vector<double> amplitudes;
    std::vector<double> phases;
    for (std::size_t i = lag; i < logarithms.size(); ++i) {
        amplitudes.push_back((logarithms[i] - logarithms[i - lag]).real());
        phases.push_back((logarithms[i] - logarithms[i - lag]).imag());
    }
    return {median_deviation(amplitudes), median_deviation(phases)};
}

Wander wander_of(std::span<const Phasor> values, Command tone) {
    std::vector<Phasor> logarithms;
    double phase = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        phase += i > 0 ? std::arg(values[i] * std::conj(values[i - 1])) : 0;
        logarithms.emplace_back(std::log(std::abs(values[i]) + least_amplitude), phase);
    }
    const auto as_delay = [&](double radians) { return radians / two_pi / frequency_of(tone); };
    Wander found;
    for (const std::size_t lag : wander_lags) {
        const Movement moved = movement(logarithms, lag);
        found.timing = std::max(found.timing, as_delay(moved.phase_beyond(phase_over_amplitude)));
        // Half the time, a sine is within 1/√2 of its peak.
        const double peak =
            std::numbers::sqrt2 * as_delay(moved.phase_beyond(1)) / (course_hop * static_cast<double>(lag));
        found.peak = std::max(found.peak, FrequencyOffset{peak});
    }
    return found;
}

std::vector<double> block_amplitudes(std::span<const Phasor> values) {
    std::vector<double> blocks;
    for (; values.size() >= level_hops; values = values.subspan(level_hops)) {
        std::array<double, level_hops> sizes{};
        std::transform(values.begin(), values.begin() + level_hops, sizes.begin(),
                       [](Phasor x) { return std::abs(x); });
        blocks.push_back(median(sizes) + least_amplitude);
    }
    return blocks;
}

} // namespace

Wander measure_wander(std::span<const float> samples, Command tone) {
    return wander_of(phasors(samples, frequency_of(tone), course_window, course_hop), tone);
}

ToneCourse follow_tone(const SampleHistory& recording, Seconds start, Command tone) {
    const auto follow = [&](Seconds from) {
        return phasors(excerpt(recording, from + course_guard, tone_length - 2 * course_guard), frequency_of(tone),
                       course_window, course_hop);
    };
    const std::vector<Phasor> values = follow(start);
    const std::vector<double> sounding = block_amplitudes(values);
    const std::vector<double> after = block_amplitudes(follow(start + tone_length));

    // On a linear line, what a tone lacks at some time after its start is what remains at that time after its end.
    const double late = sounding.back();
    Decibels excess;
    for (std::size_t block = 0; block < sounding.size(); ++block) {
        const double allowed = after[block] + after.back();
        const double nearest = std::clamp(late, sounding[block] - allowed, sounding[block] + allowed);
        const Decibels difference = from_amplitude_ratio(nearest / late);
        excess = abs(difference) > abs(excess) ? difference : excess;
    }
    const std::vector<float> ended =
        excerpt(recording, start + tone_length + tail_time - course_window / 2, course_window);
    const double tail = std::abs(phasors(ended, frequency_of(tone), course_window, course_hop).front());
    const double strongest = *std::max_element(sounding.begin(), sounding.end());
    const double noise_power = after.back() * after.back() / std::numbers::ln2; // from a Rayleigh distribution's median
    return {wander_of(values, tone), excess, (tail * tail - noise_power) / (strongest * strongest)};
}

} // namespace natlock::equaliser
