#include "model/video/src/diagnosis.hpp"

#include "model/video/src/fit.hpp"
#include "model/video/src/sync_process.hpp"

namespace natlock::video {
namespace {

/// 0.3 V of hum is 0.11 V r.m.s.
constexpr double dead_circuit_rms = 0.15;
constexpr Hertz lowest_trial = 4_MHz;
/// The separator still finds pulses when its rate is this far out.
constexpr double trial_ratio = 1.4;
/// In the line standards a sync is 7% to 9% of a line.
constexpr double least_duty = 0.05;
constexpr double most_duty = 0.12;

bool has_signal(std::span<const float> volts) {
    double sum = 0;
    double squares = 0;
    for (const double sample : volts) {
        sum += sample;
        squares += sample * sample;
    }
    const auto count = static_cast<double>(volts.size());
    return squares / count - std::pow(sum / count, 2) > dead_circuit_rms * dead_circuit_rms;
}

/// The period of the line syncs among some pulses, if they fill most of the length.
std::optional<Seconds> period_of_train(std::span<const SyncPulse> pulses, Seconds length) {
    std::vector<double> periods;
    for (std::size_t i = 1; i < pulses.size(); ++i) {
        const Seconds period = pulses[i].start - pulses[i - 1].start;
        if (pulses[i].width > period * least_duty && pulses[i].width < period * most_duty) {
            periods.push_back(period.value());
        }
    }
    if (periods.size() < 20) {
        return std::nullopt;
    }
    const double usual = median(periods);
    Seconds filled;
    int count = 0;
    for (const double period : periods) {
        if (std::abs(period / usual - 1) < 0.005) {
            filled += Seconds{period};
            ++count;
        }
    }
    return filled > length * 0.7 ? std::optional{filled / count} : std::nullopt;
}

} // namespace

Diagnosis diagnose(std::span<const float> volts) {
    Diagnosis found{has_signal(volts), std::nullopt, nullptr};
    for (Hertz trial = lowest_trial; trial < highest_rate && !found.samples_a_line; trial = trial * trial_ratio) {
        if (const auto period = period_of_train(separate_syncs(volts, trial), to_seconds(std::ssize(volts), trial))) {
            found.samples_a_line = *period * trial;
        }
    }
    for (const LineStandard* standard : line_standards) {
        const Hertz rate = standard->line_frequency * found.samples_a_line.value_or(0);
        if (rate >= lowest_trial) {
            const Raster raster = number_lines(separate_syncs(volts, rate), to_seconds(std::ssize(volts), rate));
            found.standard = raster.lines.empty() ? found.standard : raster.standard;
        }
    }
    return found;
}

} // namespace natlock::video
