#include "steady_tone.hpp"

#include "recording.hpp"
#include "spectrum.hpp"

#include <natlock/internal/statistics.hpp>

#include <algorithm>

namespace natlock::equaliser {
namespace {

constexpr Seconds window = 40_ms;
constexpr Seconds hop = 20_ms;
/// A change from one phasor to the next, as a share of their size, is a hit if it stands out from the usual change,
/// and always if it is above the larger limit.
constexpr double least_hit = 0.02;
constexpr double greatest_wander = 0.5;
constexpr double hit_over_median = 5;
constexpr Hertz hum_top = 295_Hz;
constexpr Hertz harmonics_top = 5.4_kHz;
constexpr Hertz telephone_rate = 8_kHz;

std::vector<double> sizes_of(std::span<const Phasor> values) {
    std::vector<double> sizes(values.size());
    std::transform(values.begin(), values.end(), sizes.begin(), [](Phasor value) { return std::abs(value); });
    return sizes;
}

/// The frequency at which the phasors turn: the median, which hits and the tone's ends do not move.
Hertz rotation(std::span<const Phasor> values, double weak) {
    std::vector<double> turns{0};
    for (std::size_t i = 1; i < values.size(); ++i) {
        if (std::abs(values[i]) > weak) {
            turns.push_back(std::arg(values[i] * std::conj(values[i - 1])));
        }
    }
    return median(turns) / two_pi / hop;
}

/// The same by a least-squares line through the phases, which is far more exact for an undisturbed tone.
Hertz fitted_rotation(std::span<const Phasor> values) {
    LinearRegression line;
    double phase = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        phase += i > 0 ? std::arg(values[i] * std::conj(values[i - 1])) : 0;
        line.add(static_cast<double>(i), phase);
    }
    return line.slope() / two_pi / hop;
}

/// The runs of phasors with no hit or weak place in them, each less the one at either end.
std::vector<std::span<const Phasor>> steady_runs(std::span<const Phasor> values, double weak) {
    std::vector<double> changes(values.size() - 1, 1);
    std::vector<double> usual{0};
    for (std::size_t i = 0; i < changes.size(); ++i) {
        if (std::min(std::abs(values[i]), std::abs(values[i + 1])) > weak) {
            usual.push_back(changes[i] = std::abs(values[i + 1] / values[i] - 1.0));
        }
    }
    const double limit = std::clamp(hit_over_median * median(usual), least_hit, greatest_wander);
    std::vector<std::span<const Phasor>> runs;
    std::size_t first = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (i == changes.size() || changes[i] > limit) {
            if (i >= first + 3) {
                runs.push_back(values.subspan(first + 1, i - first - 1));
            }
            first = i + 1;
        }
    }
    return runs;
}

void measure_impurities(std::span<const float> samples, SteadyTone& found) {
    ToneMeasurement& tone = found.measurement;
    Spectrum spectrum{samples};
    const double tone_power = std::pow(sine_amplitude(tone.level), 2) / 2;
    const auto relative = [&](double power) {
        return power > 0 ? std::optional{from_power_ratio(power / tone_power)} : std::nullopt;
    };
    double hum = 0;
    for (const Hertz mains : {50_Hz, 60_Hz}) {
        double sum = 0;
        for (Hertz harmonic = mains; harmonic < hum_top; harmonic += mains) {
            sum += spectrum.line_power(harmonic, Spectrum::lobe);
        }
        hum = std::max(hum, sum);
    }
    tone.hum = relative(hum);

    // A harmonic made before a carrier shift is not where it would be if made after, so look more widely.
    constexpr Hertz harmonic_reach = 2 * Spectrum::lobe;
    const auto take_out = [&](Hertz frequency) {
        const double power = spectrum.line_power(frequency, harmonic_reach);
        spectrum.leave_out(frequency, harmonic_reach);
        return power;
    };
    // Clipping in a digital telephone channel folds the third harmonic of the higher tones back into the band.
    const Hertz third = 3 * tone.frequency;
    double distortion = take_out(third) + (third > telephone_rate / 2 ? take_out(telephone_rate - third) : 0);
    found.third_harmonic = relative(distortion);
    for (int number = 2; number * tone.frequency < harmonics_top; ++number) {
        distortion += number == 3 ? 0 : take_out(number * tone.frequency);
    }
    tone.distortion = relative(distortion);
    spectrum.leave_out(tone.frequency, 1.5 * Spectrum::lobe);
    tone.signal_to_noise = from_power_ratio(tone_power / spectrum.power(noise_band_low, noise_band_high));
}

} // namespace

bool reaches_full_scale(std::span<const float> samples) {
    return std::count_if(samples.begin(), samples.end(), [](float x) { return std::abs(x) > 0.995F; }) >
           std::ssize(samples) / 1000;
}

std::optional<SteadyTone> measure_steady_tone(std::span<const float> samples, Command tone) {
    const auto half_size = [](std::span<const Phasor> values) { return quantile(sizes_of(values), 0.8) / 2; };
    std::vector<Phasor> values = phasors(samples, frequency_of(tone), window, hop);
    const Hertz rough = frequency_of(tone) + rotation(values, half_size(values));
    values = phasors(samples, rough, window, hop);
    const double weak = half_size(values);

    const auto runs = steady_runs(values, weak);
    const auto longest = std::max_element(runs.begin(), runs.end(), [](auto a, auto b) { return a.size() < b.size(); });
    if (longest == runs.end()) {
        return std::nullopt;
    }
    const Seconds length = hop * static_cast<double>(longest->size() - 1) + window;
    const std::span steady =
        samples.subspan(static_cast<std::size_t>(to_samples(hop, meter_rate) * (longest->data() - values.data())),
                        static_cast<std::size_t>(to_samples(length, meter_rate)));
    if (steady.size() < Spectrum::frame_size) {
        return std::nullopt;
    }

    double amplitude = 0;
    for (const double size : sizes_of(*longest)) {
        amplitude += size / static_cast<double>(longest->size());
    }
    // One weak phasor between strong ones is a large phase hit, and no loss of signal.
    const auto is_strong = [&](const Phasor& value) {
        const bool inside = &value != &values.front() && &value != &values.back();
        return std::abs(value) > weak || (inside && std::min(std::abs((&value)[-1]), std::abs((&value)[1])) > weak);
    };
    SteadyTone found{.measurement = {tone, rough + fitted_rotation(*longest), sine_level(amplitude), {}, {}, {}},
                     .measured = length,
                     .present = hop * static_cast<double>(std::count_if(values.begin(), values.end(), is_strong)),
                     .hits = static_cast<int>(runs.size()) - 1,
                     .dropped_out = !std::all_of(runs.front().data(), &runs.back().back(), is_strong),
                     .at_full_scale = reaches_full_scale(steady),
                     .wander = measure_wander(steady, tone)};
    measure_impurities(steady, found);
    return found;
}

} // namespace natlock::equaliser
