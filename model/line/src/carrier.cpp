#include "carrier.hpp"

#include <natlock/internal/window.hpp>

namespace natlock::line {
namespace {

/// Half the length of the Hilbert transformer, which keeps the other sideband 60 dB down from 250 Hz.
constexpr Seconds hilbert_delay = 4_ms;

std::vector<float> hilbert_taps(SampleCount half) {
    std::vector<float> taps;
    for (SampleCount n = -half; n <= half; ++n) {
        const auto x = static_cast<double>(n);
        taps.push_back(
            n % 2 == 0 ? 0 : static_cast<float>(2 / (std::numbers::pi * x) * kaiser(x / static_cast<double>(half), 6)));
    }
    return taps;
}

} // namespace

Carrier::Carrier(Hertz sample_rate)
    : sample_rate_{sample_rate}, hilbert_{hilbert_taps(to_samples(hilbert_delay, sample_rate))}, sine_{sample_rate},
      cosine_{sample_rate} {}

void Carrier::restart(std::uint64_t seed) noexcept {
    history_.reset();
    sine_.set_phase(0_deg);
    cosine_.set_phase(90_deg);
    hits_ = Events{seed, Stream::phase_hits};
    phase_radians_ = 0;
}

SampleCount Carrier::delay(const LineSettings& settings) const noexcept {
    return settings.shift != 0_Hz || settings.phase_hits > PerMinute{} ? to_samples(hilbert_delay, sample_rate_) : 0;
}

void Carrier::configure(const LineSettings& settings) noexcept {
    active_ = delay(settings) > 0;
    sine_.set_frequency(settings.shift);
    cosine_.set_frequency(settings.shift);
    hits_.configure(sample_rate_, settings.phase_hits);
    hit_radians_ = to_radians(settings.phase_hit_size);
}

void Carrier::process(std::span<float> samples) noexcept {
    if (!active_) {
        return;
    }
    const auto rotate = [&](std::span<float> part) {
        std::array<float, longest_run> quadrature;
        std::array<float, longest_run> sine;
        std::array<float, longest_run> cosine;
        history_.push(part);
        const std::span<const float> direct = history_.delayed(hilbert_.size() / 2);
        history_.convolve(hilbert_, std::span{quadrature}.first(part.size()));
        sine_.process(std::span{sine}.first(part.size()));
        cosine_.process(std::span{cosine}.first(part.size()));
        const auto c = static_cast<float>(std::cos(phase_radians_));
        const auto s = static_cast<float>(std::sin(phase_radians_));
        for (std::size_t i = 0; i < part.size(); ++i) {
            part[i] = direct[i] * (cosine[i] * c - sine[i] * s) - quadrature[i] * (sine[i] * c + cosine[i] * s);
        }
    };
    hits_.run(samples, rotate, [&](double sign) { phase_radians_ += sign * hit_radians_; });
}

} // namespace natlock::line
