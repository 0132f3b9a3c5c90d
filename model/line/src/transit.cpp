#include "transit.hpp"

#include "events.hpp"

#include <natlock/internal/window.hpp>

#include <algorithm>
#include <array>
#include <numeric>

namespace natlock::line {
namespace {

constexpr Seconds elastic_store = 20_ms;
/// Covers the drift at the greatest clock offset while a slip waits for its fade and makes it.
constexpr Seconds store_spare = 1_ms;
/// The samples that the interpolator needs on each side.
constexpr SampleCount reach = 16;
constexpr std::size_t kernel_taps = 2 * reach;
constexpr std::size_t kernel_phases = 64;

/// The band-limited value at a fraction of the way from samples[reach − 1] to the next.
float interpolate(std::span<const float> kernels, std::span<const float> samples, double fraction) noexcept {
    const std::size_t phase = std::min(static_cast<std::size_t>(fraction * kernel_phases), kernel_phases - 1);
    const auto blend = static_cast<float>(fraction * kernel_phases - static_cast<double>(phase));
    const float* kernel = &kernels[phase * kernel_taps];
    const auto term = [&](std::size_t tap) {
        return samples[tap] * (kernel[tap] + blend * (kernel[tap + kernel_taps] - kernel[tap]));
    };
    // Side by side, so that the sums fit vector registers.
    constexpr std::size_t lanes = kernel_taps / 4;
    std::array<float, lanes> sums;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        sums[lane] = (term(lane) + term(lane + lanes)) + (term(lane + 2 * lanes) + term(lane + 3 * lanes));
    }
    return std::reduce(sums.begin(), sums.end());
}

/// A speed of 1 + w cos ωt is a delay that swings by w/ω each way. This is that, in samples.
double wow_swing(Hertz sample_rate, const LineSettings& settings) noexcept {
    return settings.wow.value() * (sample_rate / settings.wow_frequency) / two_pi;
}

} // namespace

Transit::Transit() : kernels_((kernel_phases + 1) * kernel_taps) {
    for (std::size_t phase = 0; phase <= kernel_phases; ++phase) {
        for (std::size_t tap = 0; tap < kernel_taps; ++tap) {
            const double x = static_cast<double>(tap) - (reach - 1) - static_cast<double>(phase) / kernel_phases;
            kernels_[phase * kernel_taps + tap] = static_cast<float>(sinc(x) * kaiser(x / reach, 7));
        }
    }
}

SampleCount Transit::history_length(Hertz sample_rate) {
    return to_samples(greatest_line_settings.delay + greatest_line_settings.echo_delay + elastic_store + 100_ms,
                      sample_rate);
}

SampleCount Transit::wow_delay(Hertz sample_rate, const LineSettings& settings) noexcept {
    return settings.wow > 0_ppm ? static_cast<SampleCount>(std::ceil(wow_swing(sample_rate, settings))) + reach : 0;
}

void Transit::configure(Hertz sample_rate, const LineSettings& settings, SampleCount later) noexcept {
    const SampleCount for_wow = wow_delay(sample_rate, settings);
    delay_ = std::max<SampleCount>(0, to_samples(settings.delay, sample_rate) - later - for_wow);
    wow_delay_ = static_cast<double>(for_wow);
    wow_swing_ = wow_swing(sample_rate, settings);
    wow_radians_per_sample_ = two_pi * (settings.wow_frequency / sample_rate);
    wow_start_radians_ = Random{settings.seed, static_cast<std::uint64_t>(Stream::wow)}.uniform(0, two_pi);
    echo_delay_ = to_samples(settings.echo_delay, sample_rate);
    echo_gain_ = settings.echo ? static_cast<float>(amplitude_ratio(*settings.echo)) : 0;
    store_size_ = elastic_store * sample_rate;
    store_spare_ = settings.clock_offset == 0_ppm ? 0 : store_spare * sample_rate + reach;
    const bool was_running = clock_offset_ != 0;
    clock_offset_ = settings.clock_offset.value();
    if (!was_running || until_slip() == 0) {
        stored_ = clock_offset_ > 0 ? store_size_ : 0;
    }
}

SampleCount Transit::until_slip() const noexcept {
    constexpr double never = 1e18;
    const double room = clock_offset_ > 0 ? stored_ : store_size_ - stored_;
    return static_cast<SampleCount>(clock_offset_ == 0 ? never
                                                       : std::clamp(room / std::abs(clock_offset_), 0.0, never));
}

double Transit::read(const SampleHistory& history, SampleCount position, std::span<float> output) const noexcept {
    double stored = stored_;
    if (clock_offset_ == 0 && wow_delay_ == 0) {
        history.read(position, output);
        return stored;
    }
    // On each side there is room for the kernel, and as much again for the drift.
    static_assert((greatest_line_settings.clock_offset + greatest_line_settings.wow).value() * longest_run < reach - 2);
    SampleCount now = history.end() - std::ssize(output);
    const auto lag = [&] {
        const double radians = wow_start_radians_ + wow_radians_per_sample_ * static_cast<double>(now);
        return stored + store_spare_ + (wow_delay_ == 0 ? 0 : wow_delay_ + wow_swing_ * std::sin(radians));
    };
    std::array<float, longest_run + 2 * kernel_taps> input;
    const SampleCount first = position - static_cast<SampleCount>(lag()) - 2 * reach;
    history.read(first, std::span{input}.first(output.size() + 2 * kernel_taps));
    for (float& sample : output) {
        const double behind = lag();
        const SampleCount whole = static_cast<SampleCount>(behind) + 1;
        const auto from = static_cast<std::size_t>(position++ - whole - (reach - 1) - first);
        sample = interpolate(kernels_, std::span{input}.subspan(from), static_cast<double>(whole) - behind);
        stored -= clock_offset_;
        ++now;
    }
    return stored;
}

void Transit::process(const SampleHistory& history, std::span<float> output) noexcept {
    const SampleCount position = history.end() - std::ssize(output) - delay_;
    const double stored = read(history, position, output);
    if (echo_gain_ != 0) {
        std::array<float, longest_run> echo;
        read(history, position - echo_delay_, std::span{echo}.first(output.size()));
        for (std::size_t i = 0; i < output.size(); ++i) {
            output[i] += echo_gain_ * echo[i];
        }
    }
    stored_ = stored;
}

} // namespace natlock::line
