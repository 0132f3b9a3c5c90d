#include "gatekeeper.hpp"

#include <natlock/internal/statistics.hpp>
#include <natlock/internal/window.hpp>

#include <algorithm>
#include <bit>

namespace natlock::decoding {
namespace {

/// How clean a tone must be to be believed in a given time. Shares are of the tone's power.
struct Grade {
    float residue;
    float rival;
    Seconds time;
};
constexpr Grade beyond_doubt{0.001F, 0.001F, 20_ms};
constexpr Grade clean{0.02F, 0.004F, 130_ms};
constexpr Grade noisy{10, 0.1F, 500_ms};

/// What a stretch that fails takes away, where 1 is enough.
constexpr float penalty = 0.2F;

/// Rivals are sought above mains hum and its first few harmonics, and below the tone's own harmonics.
constexpr Hertz lowest_rival = 280_Hz;
constexpr double highest_rival = 1.85;
constexpr Step longest_look = 64;
/// A bin of noise exceeds this many times the median about once in 2²⁰.
constexpr float prominence = 20;

} // namespace

Gatekeeper::Gatekeeper(const FrontEnd& front_end)
    : front_end_{front_end}, fft_{std::bit_ceil(
                                 static_cast<std::size_t>(front_end.last_sample_of(longest_look - 1) + 1))},
      samples_(fft_.size()), spectrum_(fft_.bins()), powers_(fft_.bins()) {}

void Gatekeeper::reset() {
    evidence_ = 0;
    offset_sum_ = 0;
    offset_weight_ = 0;
    first_amplitudes_ = {};
}

float Gatekeeper::rival_of(const ToneFit& fit) {
    const auto first = static_cast<SampleCount>(front_end_.moment_of(static_cast<double>(fit.from)));
    const auto count =
        static_cast<std::size_t>(front_end_.last_sample_of(std::min(fit.to - fit.from, longest_look) - 1) + 1);
    float mean = 0;
    for (std::size_t i = 0; i < count; ++i) {
        mean += samples_[i] = front_end_.sample(first + static_cast<SampleCount>(i));
    }
    mean /= static_cast<float>(count);
    for (std::size_t i = 0; i < count; ++i) {
        samples_[i] -= mean;
    }
    apply_hann(std::span{samples_}.first(count));
    std::fill(samples_.begin() + static_cast<std::ptrdiff_t>(count), samples_.end(), 0.F);
    fft_.forward(samples_, spectrum_);

    const Hertz frequency = front_end_.frequency_at(fit.turn);
    const Hertz bin = front_end_.sample_rate() / static_cast<double>(fft_.size());
    const Hertz main_lobe = 2.7 * front_end_.sample_rate() / static_cast<double>(count);
    std::size_t bins = 0;
    float strongest = 0;
    for (auto i = static_cast<std::size_t>(std::ceil(lowest_rival / bin));
         static_cast<double>(i) * bin < highest_rival * frequency; ++i) {
        if (abs(static_cast<double>(i) * bin - frequency) > main_lobe) {
            const float power = power_of(spectrum_[i]);
            powers_[bins++] = power < 1e30F ? power : 1e30F; // NaN too
            strongest = std::max(strongest, powers_[bins - 1]);
        }
    }
    const float noise = bins > 0 ? median(std::span{powers_}.first(bins)) : 0;
    const auto half_count = static_cast<float>(count) / 2;
    return strongest > prominence * noise ? strongest / (half_count * half_count * fit.power) : 0;
}

bool Gatekeeper::is_beyond_doubt(const LineMemory& line, Command tone, float power, Step now) {
    const ToneFit fit = line.fit(tone, now - glance, now);
    return 2 * fit.power >= power && fit.residue <= beyond_doubt.residue * fit.power && line.in_tune(tone, fit, 0) &&
           rival_of(fit) <= beyond_doubt.rival;
}

bool Gatekeeper::weigh(const LineMemory& line, const Measurement& measurement) {
    const ToneFit& fit = measurement.fit;
    if (fit.to - fit.from < glance / 2) {
        return false;
    }
    const float amplitude = std::sqrt(measurement.power);
    float& first = first_amplitudes_[index_of(measurement.tone)];
    const bool heard = first > 0;
    const float drift = heard ? std::abs(amplitude - first) : 0;
    const float scatter = std::sqrt(line.noise() / fit.length());
    const bool steady = drift <= 0.1F * amplitude + 3 * scatter;
    first = heard ? first + (amplitude - first) / 8 : amplitude;
    if (steady && !measurement.unbroken && heard) {
        return false; // a phase hit proves nothing either way
    }

    const bool fair =
        steady && measurement.unbroken && fit.energy() >= 8 * line.noise() && line.in_tune(measurement.tone, fit, 2.5);
    const float rival = fair ? rival_of(fit) : 0;
    if (!fair || rival > noisy.rival) {
        evidence_ = std::max(evidence_ - penalty, 0.F);
        return false;
    }
    const bool is_clean =
        fit.residue <= clean.residue * fit.power && rival <= clean.rival && drift <= 0.03F * amplitude + 3 * scatter;
    evidence_ += static_cast<float>(fit.length() / front_end_.step_rate() / (is_clean ? clean : noisy).time);

    // Each fit is given the benefit of its own doubt, so their mean has to be in tune too.
    offset_sum_ += line.offset(measurement.tone, fit) * fit.length();
    offset_weight_ += fit.length();
    return evidence_ >= 1 && std::abs(offset_sum_ / offset_weight_) <= frequency_tolerance;
}

} // namespace natlock::decoding
