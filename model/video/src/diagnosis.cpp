#include <natlock/video/inspection.hpp>

#include "sync_process.hpp"

#include <natlock/internal/statistics.hpp>

namespace natlock::video {
namespace {

/// 0.3 V of hum is 0.11 V r.m.s.
constexpr double dead_circuit_rms = 0.15;
/// Under a step of a 16-bit sample.
constexpr double silent_rms = 1e-5;
/// That of colour bars.
constexpr double picture_rms = 0.3;
constexpr Hertz lowest_trial = 4_MHz;
/// The separator still finds pulses when its rate is this far out.
constexpr double trial_ratio = 1.4;
/// In the line standards a sync is 7% to 9% of a line.
constexpr double least_duty = 0.05;
constexpr double most_duty = 0.12;

/// The covariance of a signal with itself some samples later; with no lag, its variance.
double covariance(std::span<const float> volts, SampleCount lag) {
    constexpr SampleCount stride = 7; // a sample of the samples is enough
    double count = 0;
    double early = 0;
    double late = 0;
    double products = 0;
    for (auto sample = volts.begin(); volts.end() - sample > lag + stride; sample += stride) {
        count += 1;
        early += sample[0];
        late += sample[lag];
        products += static_cast<double>(sample[0]) * sample[lag];
    }
    return count > 0 ? (products - early * late / count) / count : 0;
}

/// Alike from one line to the next few, and less so at half a line, which tells a picture from a slow wave.
bool has_lines(std::span<const float> volts, double samples_a_line) {
    const auto at = [&](double lines) { return covariance(volts, std::llround(lines * samples_a_line)); };
    return std::min({at(1), at(3), at(4)}) > std::max(0.0, at(0.5)) + at(0) / 4;
}

const LineStandard* standard_at(std::span<const float> volts, Hertz rate) {
    const Raster raster = number_lines(separate_syncs(volts, rate), to_seconds(std::ssize(volts), rate));
    return raster.lines.empty() ? nullptr : raster.standard;
}

/// The period of the line syncs among some pulses, if they fill most of the length.
std::optional<Seconds> period_of_train(std::span<const SyncPulse> pulses, Seconds length) {
    std::vector<Seconds> periods;
    for (std::size_t i = 1; i < pulses.size(); ++i) {
        const Seconds period = pulses[i].start - pulses[i - 1].start;
        if (pulses[i].width > period * least_duty && pulses[i].width < period * most_duty) {
            periods.push_back(period);
        }
    }
    if (periods.size() < 20) {
        return std::nullopt;
    }
    const Seconds usual = median(periods);
    Seconds filled;
    int count = 0;
    for (const Seconds period : periods) {
        if (std::abs(period / usual - 1) < 0.005) {
            filled += period;
            ++count;
        }
    }
    return filled > length * 0.7 ? std::optional{filled / count} : std::nullopt;
}

} // namespace

Diagnosis diagnose(std::span<const float> samples, Hertz sample_rate) {
    const double rms = std::sqrt(covariance(samples, 0));
    if (!(rms > silent_rms)) {
        return {};
    }
    Diagnosis found;
    found.has_signal = rms > dead_circuit_rms;
    // A faint signal is amplified, so that the separator can find syncs of any size.
    const auto gain = static_cast<float>(std::max(1.0, picture_rms / rms));
    std::vector<float> volts(samples.size());
    std::transform(samples.begin(), samples.end(), volts.begin(), [gain](float sample) { return -gain * sample; });
    found.inverted = standard_at(volts, sample_rate) != nullptr;
    std::transform(volts.begin(), volts.end(), volts.begin(), std::negate{});
    if (const Reading reading = read_picture(volts, sample_rate); reading.timing) {
        found.sync = reading.sync / gain;
        return found;
    }

    for (Hertz trial = lowest_trial; trial < highest_rate && !found.samples_a_line; trial = trial * trial_ratio) {
        if (const auto period = period_of_train(separate_syncs(volts, trial), to_seconds(std::ssize(volts), trial))) {
            found.samples_a_line = *period * trial;
        }
    }
    for (const LineStandard* standard : line_standards) {
        const Hertz rate = standard->line_frequency * found.samples_a_line.value_or(0);
        if (rate >= lowest_trial && standard_at(volts, rate) == standard) {
            found.standard = standard;
        }
        found.has_lines = found.has_lines || has_lines(volts, sample_rate / standard->line_frequency);
    }
    return found;
}

} // namespace natlock::video
