#include "rivals.hpp"

#include <natlock/internal/statistics.hpp>
#include <natlock/internal/window.hpp>

#include <bit>

namespace natlock::decoding {

RivalFinder::RivalFinder(const FrontEnd& front_end)
    : front_end_{front_end}, fft_{std::bit_ceil(
                                 static_cast<std::size_t>(front_end.last_sample_of(learning::piece - 1) + 1))},
      samples_(fft_.size()), spectrum_(fft_.bins()), powers_(fft_.bins()) {}

Rivals RivalFinder::beside(const ToneFit& fit) {
    const auto first = static_cast<SampleCount>(front_end_.moment_of(static_cast<double>(fit.from)));
    const auto count =
        static_cast<std::size_t>(front_end_.last_sample_of(std::min(fit.to - fit.from, learning::piece) - 1) + 1);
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

    // From here on, frequencies are in bins.
    const Hertz bin = front_end_.sample_rate() / static_cast<double>(fft_.size());
    const double tone = front_end_.frequency_at(fit.turn) / bin;
    const double lobe = believing::main_lobe * static_cast<double>(fft_.size()) / static_cast<double>(count);
    const auto power_at = [&](std::size_t i) {
        const float power = power_of(spectrum_[std::min(i, spectrum_.size() - 1)]);
        return power < 1e30F ? power : 1e30F; // NaN too
    };
    struct Peak {
        float power;
        double at;
    };
    std::size_t bins = 0;
    const auto peak_away_from = [&](double other) {
        Peak peak{0, tone};
        bins = 0;
        for (auto i = static_cast<std::size_t>(std::ceil(believing::lowest_rival / bin));
             static_cast<double>(i) < believing::highest_rival * tone; ++i) {
            if (const auto at = static_cast<double>(i); std::abs(at - tone) > lobe && std::abs(at - other) > lobe) {
                const float power = powers_[bins++] = power_at(i);
                peak = power > peak.power ? Peak{power, at} : peak;
            }
        }
        return peak;
    };
    const Peak strongest = peak_away_from(tone);
    const float noise = bins > 0 ? median(std::span{powers_}.first(bins)) : 0;
    const auto half_count = static_cast<float>(count) / 2;
    const auto share = [&](float power) {
        return power > believing::prominence * noise ? power / (half_count * half_count * fit.power) : 0;
    };
    return {share(strongest.power), bin * strongest.at,
            share(strongest.power) > 0 ? share(peak_away_from(strongest.at).power) : 0,
            share(power_at(static_cast<std::size_t>(std::lround(2 * tone))))};
}

} // namespace natlock::decoding
