#include "spectrum.hpp"

#include <natlock/internal/fft.hpp>
#include <natlock/internal/window.hpp>

#include <algorithm>
#include <limits>
#include <numeric>

namespace natlock::equaliser {
namespace {

constexpr double kaiser_beta = 15;
constexpr Hertz bin_width = meter_rate / Spectrum::frame_size;
/// In a second of noise, the logarithm of a line's band over the bins beside it scatters by a quarter of this.
constexpr double chance_prominence = 1.3;

std::ptrdiff_t bin_of(Hertz frequency) {
    return std::lround(frequency / bin_width);
}

} // namespace

Spectrum::Spectrum(std::span<const float> samples)
    : bins_(frame_size / 2 + 1),
      least_prominence_{std::exp(chance_prominence / std::sqrt(to_seconds(std::ssize(samples), meter_rate).value()))} {
    std::vector<float> window(frame_size);
    double window_power = 0;
    for (std::size_t n = 0; n < frame_size; ++n) {
        window[n] = static_cast<float>(kaiser(2 * (static_cast<double>(n) + 0.5) / frame_size - 1, kaiser_beta));
        window_power += window[n] * window[n];
    }
    constexpr std::size_t hop = frame_size / 4;
    const std::size_t frames = (samples.size() - frame_size) / hop + 1;
    const double scale = 2 / (window_power * frame_size * static_cast<double>(frames));
    RealFft fft{frame_size};
    std::vector<float> frame(frame_size);
    std::vector<std::complex<float>> transform(fft.bins());
    for (std::size_t index = 0; index < frames; ++index) {
        std::transform(window.begin(), window.end(), &samples[index * hop], frame.begin(), std::multiplies{});
        fft.forward(frame, transform);
        for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
            bins_[bin] += scale * std::norm(Phasor{transform[bin]});
        }
    }
}

double Spectrum::power(Hertz from, Hertz to) const {
    const std::span band{bins_.begin() + bin_of(from), bins_.begin() + bin_of(to) + 1};
    double sum = 0;
    double kept = 0;
    for (const double bin : band) {
        if (!std::isnan(bin)) {
            sum += bin;
            ++kept;
        }
    }
    return sum * static_cast<double>(band.size()) / kept;
}

double Spectrum::line_power(Hertz frequency, Hertz reach) const {
    const Hertz beside = reach + bin_width;
    const Hertz width = 3 * bin_width;
    const double floor = (power(frequency - beside - width, frequency - beside) +
                          power(frequency + beside, frequency + beside + width)) *
                         ((2 * reach + bin_width) / (2 * (width + bin_width)));
    const double total = power(frequency - reach, frequency + reach);
    return total > least_prominence_ * floor ? total - floor : 0;
}

void Spectrum::leave_out(Hertz frequency, Hertz reach) {
    std::fill(bins_.begin() + bin_of(frequency - reach), bins_.begin() + bin_of(frequency + reach) + 1,
              std::numeric_limits<double>::quiet_NaN());
}

} // namespace natlock::equaliser
