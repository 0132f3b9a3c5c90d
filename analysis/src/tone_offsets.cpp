#include "tone_offsets.hpp"

namespace natlock::analysis {
namespace {

/// A coder's tones are within this of their frequencies, and a carrier system may shift them all by so much more.
constexpr Hertz coder_tolerance = 1_Hz;
constexpr Hertz greatest_carrier_shift = 5_Hz;
/// Every tone must be off by at least this share. ZVEI's nearest tone is 0.53% low.
constexpr double least_offset = 0.003;
/// Noise is allowed for by so many standard errors, as a poor line is judged in many passages, and its readings
/// scatter more than the bound below.
constexpr double standard_errors = 6;
/// A tone that is known less well than this, or heard for less than this share of the time, has no say.
constexpr Hertz greatest_standard_error = 1.5_Hz;
constexpr double least_share_of_time = 0.01;
/// A false command, as at a jump to 1000 Hz, is over sooner than this.
constexpr Seconds least_time = 250_ms;
/// The ends of a span are disturbed by the changes of tone, so however clean it is it counts as no better than this.
constexpr Decibels best_signal_to_noise = 20_dB;

/// For the mean of equal spans, from the Cramér–Rao bound of each: variance 6 / ((2πT)² E/N₀).
Hertz standard_error(Seconds time, double spans, Decibels signal_to_noise) {
    const double energy_to_noise =
        power_ratio(std::min(signal_to_noise, best_signal_to_noise)) * ((noise_band_high - noise_band_low) * time);
    return std::sqrt(6 / energy_to_noise) / (two_pi * time / spans);
}

} // namespace

void ToneOffsets::add(Command command, Seconds duration, const ToneReading& reading) {
    const double time = duration.value();
    Sums& sums = tones_.at(index_of(command));
    sums.time += time;
    sums.offset += time * (reading.frequency - frequency_of(command)).value();
    sums.level += time * reading.level.value();
    sums.signal_to_noise += time * reading.signal_to_noise.value();
    ++sums.spans;
}

void ToneOffsets::add(const ToneOffsets& other) {
    for (std::size_t index = 0; index < tone_count; ++index) {
        Sums& sums = tones_[index];
        const Sums& more = other.tones_[index];
        sums = {sums.time + more.time, sums.offset + more.offset, sums.level + more.level,
                sums.signal_to_noise + more.signal_to_noise, sums.spans + more.spans};
    }
}

std::optional<Tuning> ToneOffsets::mistuning() const {
    double whole_time = 0;
    for (const Sums& sums : tones_) {
        whole_time += sums.time;
    }
    Tuning tuning{0, INFINITY, 0, 0, false, Dbfs{INFINITY}, std::nullopt};
    double time = 0;
    // The carrier shifts that would explain every tone so far.
    Hertz least_shift = -greatest_carrier_shift;
    Hertz most_shift = greatest_carrier_shift;
    for (const Command tone : all_tones) {
        const Sums& sums = tones_[index_of(tone)];
        if (sums.time <= least_share_of_time * whole_time) {
            continue;
        }
        const Hertz error = standard_error(Seconds{sums.time}, sums.spans, Decibels{sums.signal_to_noise / sums.time});
        if (!(error <= greatest_standard_error)) {
            continue;
        }
        const Hertz offset{sums.offset / sums.time};
        least_shift = std::max(least_shift, offset - coder_tolerance - standard_errors * error);
        most_shift = std::min(most_shift, offset + coder_tolerance + standard_errors * error);
        const double ratio = 1 + offset / frequency_of(tone);
        time += sums.time;
        tuning.speed += ratio * sums.time;
        tuning.lowest = std::min(tuning.lowest, ratio);
        tuning.highest = std::max(tuning.highest, ratio);
        tuning.weakest = std::min(tuning.weakest, Dbfs{sums.level / sums.time});
        tuning.has_normal = tuning.has_normal || tone == Command::normal;
        ++tuning.tones;
    }
    const bool to_one_side = tuning.lowest >= 1 + least_offset || tuning.highest <= 1 - least_offset;
    if (Seconds{time} < least_time || least_shift <= most_shift || !to_one_side) {
        return std::nullopt;
    }
    tuning.speed /= time;
    return tuning;
}

} // namespace natlock::analysis
