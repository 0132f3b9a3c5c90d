#include "transit.hpp"

#include <natlock/internal/window.hpp>

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace natlock::line {
namespace {

constexpr Seconds elastic_store = 20_ms;
/// Covers the drift at the greatest clock offset while a slip waits for its fade and makes it.
constexpr Seconds store_spare = 1_ms;
constexpr std::size_t kernel_taps = 2 * History::reach;
constexpr std::size_t kernel_phases = 64;

} // namespace

History::History(Hertz sample_rate) : kernels_((kernel_phases + 1) * kernel_taps) {
    const Seconds longest = greatest_line_settings.delay + greatest_line_settings.echo_delay + elastic_store + 100_ms;
    ring_.resize(std::bit_ceil(static_cast<std::size_t>(to_samples(longest, sample_rate))));
    for (std::size_t phase = 0; phase <= kernel_phases; ++phase) {
        for (std::size_t tap = 0; tap < kernel_taps; ++tap) {
            const double x = static_cast<double>(tap) - (reach - 1) - static_cast<double>(phase) / kernel_phases;
            kernels_[phase * kernel_taps + tap] = static_cast<float>(sinc(x) * kaiser(x / reach, 7));
        }
    }
}

void History::reset() noexcept {
    std::fill(ring_.begin(), ring_.end(), 0.F);
    end_ = 0;
}

void History::write(std::span<const float> samples) noexcept {
    const std::size_t at = static_cast<std::size_t>(end_) & (ring_.size() - 1);
    const std::size_t first = std::min(samples.size(), ring_.size() - at);
    // One infinity would stay in the filters for ever.
    const auto finite = [](float x) { return std::abs(x) <= std::numeric_limits<float>::max() ? x : 0.F; };
    std::transform(samples.data(), samples.data() + first, ring_.data() + at, finite);
    std::transform(samples.data() + first, samples.data() + samples.size(), ring_.data(), finite);
    end_ += std::ssize(samples);
}

void History::read(SampleCount from, std::span<float> samples) const noexcept {
    const std::size_t at = static_cast<std::size_t>(from) & (ring_.size() - 1);
    const std::size_t first = std::min(samples.size(), ring_.size() - at);
    std::copy_n(ring_.data() + at, first, samples.data());
    std::copy_n(ring_.data(), samples.size() - first, samples.data() + first);
}

float History::between(SampleCount position, double fraction) const noexcept {
    const std::size_t at = static_cast<std::size_t>(position - (reach - 1)) & (ring_.size() - 1);
    const float* samples = &ring_[at];
    std::array<float, kernel_taps> unwrapped;
    if (at + kernel_taps > ring_.size()) {
        read(position - (reach - 1), unwrapped);
        samples = unwrapped.data();
    }
    const std::size_t phase = std::min(static_cast<std::size_t>(fraction * kernel_phases), kernel_phases - 1);
    const auto blend = static_cast<float>(fraction * kernel_phases - static_cast<double>(phase));
    const float* kernel = &kernels_[phase * kernel_taps];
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

void Transit::configure(Hertz sample_rate, const LineSettings& settings, SampleCount later) noexcept {
    delay_ = std::max<SampleCount>(0, to_samples(settings.delay, sample_rate) - later);
    echo_delay_ = to_samples(settings.echo_delay, sample_rate);
    echo_gain_ = settings.echo ? static_cast<float>(amplitude_ratio(*settings.echo)) : 0;
    store_size_ = elastic_store * sample_rate;
    store_spare_ = store_spare * sample_rate + History::reach;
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

void Transit::process(const History& history, std::span<float> output) noexcept {
    SampleCount position = history.end() - std::ssize(output) - delay_;
    if (clock_offset_ != 0) {
        for (float& sample : output) {
            const double behind = stored_ + store_spare_;
            const SampleCount whole = static_cast<SampleCount>(behind) + 1;
            const SampleCount at = position++ - whole;
            const double fraction = static_cast<double>(whole) - behind;
            sample = history.between(at, fraction);
            if (echo_gain_ != 0) {
                sample += echo_gain_ * history.between(at - echo_delay_, fraction);
            }
            stored_ -= clock_offset_;
        }
        return;
    }
    history.read(position, output);
    if (echo_gain_ != 0) {
        for (float& sample : output) {
            sample += echo_gain_ * history[position++ - echo_delay_];
        }
    }
}

} // namespace natlock::line
