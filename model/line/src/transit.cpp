#include "transit.hpp"

#include "events.hpp"
#include "tap_sums.hpp"

#include <natlock/internal/window.hpp>

#include <algorithm>
#include <array>

namespace natlock::line {
namespace {

constexpr Seconds elastic_store = 20_ms;
/// Covers the drift at the greatest clock offset while a slip waits for its fade and makes it.
constexpr Seconds store_spare = 1_ms;
/// The samples that the interpolator needs on each side.
constexpr SampleCount reach = kernel_taps / 2;
constexpr std::size_t kernel_phases = 64;

/// For the band-limited value at a fraction of the way from samples[reach − 1] to the next.
Interpolation between(std::span<const float> kernels, std::span<const float> samples, double fraction) noexcept {
    const std::size_t phase = std::min(static_cast<std::size_t>(fraction * kernel_phases), kernel_phases - 1);
    return {samples.data(), &kernels[phase * kernel_taps],
            static_cast<float>(fraction * kernel_phases - static_cast<double>(phase))};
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
    for (std::size_t i = 0; i < wow_turns_.size(); ++i) {
        wow_turns_[i] = std::polar(1.0, wow_radians_per_sample_ * static_cast<double>(i));
    }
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

// A sine for every sample would be slow. It is found at fixed places in the stream, whatever the blocks, and turned on
// from there.
void Transit::write_wow(SampleCount start, std::span<double> delays) const noexcept {
    while (!delays.empty()) {
        const SampleCount past = start % std::ssize(wow_turns_);
        const auto phasor =
            std::polar(wow_swing_, wow_start_radians_ + wow_radians_per_sample_ * static_cast<double>(start - past));
        const std::span turns = std::span{wow_turns_}.subspan(static_cast<std::size_t>(past));
        const std::size_t size = std::min(delays.size(), turns.size());
        for (std::size_t i = 0; i < size; ++i) {
            delays[i] = wow_delay_ + (phasor.imag() * turns[i].real() + phasor.real() * turns[i].imag());
        }
        delays = delays.subspan(size);
        start += static_cast<SampleCount>(size);
    }
}

double Transit::read(const SampleHistory& history, SampleCount position, std::span<float> output) const noexcept {
    double stored = stored_;
    if (clock_offset_ == 0 && wow_delay_ == 0) {
        history.read(position, output);
        return stored;
    }
    // On each side there is room for the kernel, and as much again for the drift.
    static_assert((greatest_line_settings.clock_offset + greatest_line_settings.wow).value() * longest_run < reach - 2);
    std::array<double, longest_run> wow{};
    if (wow_delay_ != 0) {
        write_wow(history.end() - std::ssize(output), std::span{wow}.first(output.size()));
    }
    const auto lag = [&](std::size_t i) { return stored + store_spare_ + wow[i]; };
    std::array<float, longest_run + 2 * kernel_taps> input;
    const SampleCount first = position - static_cast<SampleCount>(lag(0)) - 2 * reach;
    history.read(first, std::span{input}.first(output.size() + 2 * kernel_taps));
    std::array<Interpolation, longest_run> space;
    const std::span points = std::span{space}.first(output.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double behind = lag(i);
        const SampleCount whole = static_cast<SampleCount>(behind) + 1;
        const auto from = static_cast<std::size_t>(position++ - whole - (reach - 1) - first);
        points[i] = between(kernels_, std::span{input}.subspan(from), static_cast<double>(whole) - behind);
        stored -= clock_offset_;
    }
    interpolate(points, output);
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
