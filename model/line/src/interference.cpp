#include "interference.hpp"

namespace natlock::line {
namespace {

/// At high sample rates the noise stops here, or most of it would lie where no circuit has any, and overload the
/// output.
constexpr Hertz noise_cut = 6_kHz;
constexpr Hertz highest_unfiltered_rate = 16_kHz;
constexpr Seconds click_time_constant = 0.25_ms;
constexpr double negligible_click = 1e-9;

} // namespace

Interference::Interference(Hertz sample_rate, std::uint64_t seed) noexcept
    : sample_rate_{sample_rate}, dropouts_{seed, Stream::dropouts}, noise_{seed,
                                                                           static_cast<std::uint64_t>(Stream::noise)},
      hum_{Oscillator{sample_rate}, Oscillator{sample_rate}, Oscillator{sample_rate}}, clicks_{seed, Stream::clicks},
      click_decay_{std::exp(-1 / (click_time_constant * sample_rate))} {
    if (sample_rate > highest_unfiltered_rate) {
        noise_filter_ = {Biquad{BiquadCoefficients::low_pass(sample_rate, noise_cut, butterworth_section_q(0, 2))},
                         Biquad{BiquadCoefficients::low_pass(sample_rate, noise_cut, butterworth_section_q(1, 2))}};
    }
}

void Interference::configure(const LineSettings& settings, double tone_amplitude) noexcept {
    dropouts_.configure(sample_rate_, settings.dropouts);
    dropout_length_ = to_samples(settings.dropout_length, sample_rate_);
    dropout_left_ = dropouts_.active() ? std::min(dropout_left_, dropout_length_) : 0;

    // The tone's power is A²/2, and the noise band holds its share of the noise up to half the sample rate.
    const double share = (noise_band_high - noise_band_low) / (sample_rate_ / 2);
    const auto& ratio = settings.signal_to_noise;
    noise_rms_ = ratio ? static_cast<float>(tone_amplitude / std::sqrt(2 * share * power_ratio(*ratio))) : 0;

    hum_amplitude_ = settings.hum ? static_cast<float>(tone_amplitude * amplitude_ratio(*settings.hum)) : 0;
    for (std::size_t n = 0; n < hum_.size(); ++n) {
        hum_[n].set_frequency(settings.hum_frequency * static_cast<double>(2 * n + 1));
    }

    const bool whistling = settings.whistle && settings.whistle_frequency < sample_rate_ / 2;
    whistle_amplitude_ = whistling ? static_cast<float>(tone_amplitude * amplitude_ratio(*settings.whistle)) : 0;
    whistle_.set_frequency(whistling ? settings.whistle_frequency : 0_Hz);

    clicks_.configure(sample_rate_, settings.clicks);
    click_peak_ = tone_amplitude * amplitude_ratio(settings.click_level);
}

void Interference::process(std::span<float> samples) noexcept {
    if (dropouts_.active()) {
        drop_out(samples);
    }
    if (noise_rms_ != 0) {
        add_noise(samples);
    }
    if (hum_amplitude_ != 0) {
        add_hum(samples);
    }
    if (whistle_amplitude_ != 0) {
        add_whistle(samples);
    }
    if (clicks_.active()) {
        add_clicks(samples);
    }
}

void Interference::drop_out(std::span<float> samples) noexcept {
    const auto mute = [&](std::span<float> part) {
        const SampleCount count = std::min<SampleCount>(dropout_left_, std::ssize(part));
        std::fill_n(part.begin(), count, 0.F);
        dropout_left_ -= count;
    };
    dropouts_.run(samples, mute, [&](double) { dropout_left_ = dropout_length_; });
}

void Interference::add_noise(std::span<float> samples) noexcept {
    if (sample_rate_ <= highest_unfiltered_rate) {
        noise_.add(samples, noise_rms_);
        return;
    }
    std::array<float, longest_run> white{};
    noise_.add(std::span{white}.first(samples.size()), noise_rms_);
    auto filter = noise_filter_;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] += static_cast<float>(filter[1](filter[0](white[i])));
    }
    noise_filter_ = filter;
}

void Interference::add_hum(std::span<float> samples) noexcept {
    std::array<float, longest_run> harmonic;
    for (std::size_t n = 0; n < hum_.size(); ++n) {
        const auto number = static_cast<float>(2 * n + 1);
        hum_[n].process(std::span{harmonic}.first(samples.size()), hum_amplitude_ / (number * number));
        for (std::size_t i = 0; i < samples.size(); ++i) {
            samples[i] += harmonic[i];
        }
    }
}

void Interference::add_whistle(std::span<float> samples) noexcept {
    std::array<float, longest_run> whistle;
    whistle_.process(std::span{whistle}.first(samples.size()), whistle_amplitude_);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] += whistle[i];
    }
}

void Interference::add_clicks(std::span<float> samples) noexcept {
    const auto decay = [&](std::span<float> part) {
        for (std::size_t i = 0; i < part.size() && std::abs(click_) > negligible_click; ++i) {
            part[i] += static_cast<float>(click_);
            click_ *= click_decay_;
        }
    };
    clicks_.run(samples, decay, [&](double sign) { click_ += sign * click_peak_; });
}

} // namespace natlock::line
