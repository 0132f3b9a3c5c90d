#include "sync_separator.hpp"

#include <natlock/internal/window.hpp>

#include <algorithm>
#include <numeric>
#include <optional>

namespace natlock::video {
namespace {

constexpr Volts smallest_sync = 0.04_V;
constexpr Seconds shortest_pulse = 1.7_us;
constexpr Seconds longest_pulse = 45_us;
constexpr Seconds longest_line = 110_us;
constexpr Seconds end_margin = 6_us;
/// The outline of the signal is its mean over two of these, which leaves under a tenth of any subcarrier.
constexpr Seconds outline_step = 0.45_us;
/// The original traps 3.6 MHz and then filters. A Hann window of this length does both.
constexpr Seconds trap_length = 2 / 3.6_MHz;
/// Levels are measured from this far past an edge.
constexpr Seconds settling = 0.5_us;
constexpr Seconds porch_length = 3.6_us;
constexpr Seconds short_tip_length = 1.2_us;

/// Finds pulses in an outline of the signal by their trailing edges, which no picture content comes near, and then
/// times them in the samples themselves.
class SyncSeparator {
public:
    SyncSeparator(std::span<const float> volts, Hertz rate)
        : volts_{volts}, rate_{rate}, step_{to_samples(outline_step, rate)}, trap_{smoothing_taps(trap_length, rate)},
          porch_{smoothing_taps(porch_length, rate)}, short_tip_{smoothing_taps(short_tip_length, rate)} {
        outline_.resize(volts.size() / static_cast<std::size_t>(step_));
        const float scale = 0.5F / static_cast<float>(step_);
        float before = 0;
        for (auto sample = volts.begin(); float& point : outline_) {
            const float sum = std::accumulate(sample, sample + step_, 0.0F);
            point = (before + sum) * scale; // centred on `sample`
            before = sum;
            sample += step_;
        }
    }

    std::vector<SyncPulse> run() {
        const SampleCount margin = steps(end_margin);
        const SampleCount end = std::ssize(outline_) - margin;
        const auto least = static_cast<float>(smallest_sync.value());
        for (SampleCount at = margin; at < end; ++at) {
            const float rise = rise_at(at);
            if (rise > least * 0.7F && rise >= rise_at(at - 1) && rise > rise_at(at + 1)) {
                try_pulse_ending_at(at, margin);
            }
        }
        return std::move(pulses_);
    }

private:
    [[nodiscard]] SampleCount steps(Seconds time) const { return to_samples(time, rate_) / step_; }
    [[nodiscard]] float outline(SampleCount at) const { return outline_[static_cast<std::size_t>(at)]; }
    [[nodiscard]] float rise_at(SampleCount at) const { return outline(at + 1) - outline(at - 1); }

    [[nodiscard]] float filtered(const std::vector<float>& window, SampleCount centre) const {
        return std::inner_product(window.begin(), window.end(), volts_.begin() + centre - std::ssize(window) / 2, 0.0F);
    }

    /// Whether nothing nearby is much lower. That tells a sync tip from black in the picture.
    [[nodiscard]] bool is_sync_tip(SampleCount at, float tip, float amplitude) const {
        if (!pulses_.empty() && to_seconds((at - last_end_) * step_, rate_) < 2 * longest_line) {
            const SyncPulse& last = pulses_.back();
            return Volts{tip} < last.blanking - last.amplitude / 2 && Volts{amplitude} > last.amplitude / 3;
        }
        const SampleCount length = std::min(steps(longest_line), std::ssize(outline_) - 1);
        const auto from = outline_.begin() + std::max<SampleCount>(1, at - length);
        return std::none_of(from, from + length, [&](float level) { return level < tip - amplitude / 3; });
    }

    /// Where the filtered signal passes a level, in samples. `direction` is 1 for a rising edge and −1 for a falling.
    [[nodiscard]] std::optional<double> crossing(SampleCount near, float level, float direction) const {
        const auto past = [&](SampleCount at) { return direction * (filtered(trap_, at) - level); };
        float here = past(near);
        const SampleCount way = here > 0 ? -1 : 1;
        for (SampleCount at = near; std::abs(at - near) <= 2 * step_; at += way) {
            const float next = past(at + way);
            if ((next > 0) != (here > 0)) {
                return static_cast<double>(at) + static_cast<double>(way) * here / (here - next);
            }
            here = next;
        }
        return std::nullopt;
    }

    void try_pulse_ending_at(SampleCount end, SampleCount margin) {
        const float rough_tip = (outline(end - 2) + outline(end - 3)) / 2;
        const float rough_amplitude = (outline(end + 2) + outline(end + 3) + outline(end + 4)) / 3 - rough_tip;
        if (!(Volts{rough_amplitude} > smallest_sync) || !is_sync_tip(end, rough_tip, rough_amplitude)) {
            return;
        }
        const SampleCount earliest = std::max({margin, last_end_ + 2, end - steps(longest_pulse)});
        SampleCount start = end - 2;
        while (start > earliest && outline(start) < rough_tip + rough_amplitude / 2) {
            --start;
        }
        if (start <= earliest) {
            return;
        }

        const SampleCount settle = to_samples(settling, rate_);
        const SampleCount rough_start = start * step_ + step_ / 2;
        const bool long_tip = (end - start) * step_ > std::ssize(porch_) + 2 * settle - step_;
        const std::vector<float>& tip_window = long_tip ? porch_ : short_tip_;
        const float tip = filtered(tip_window, rough_start + settle + std::ssize(tip_window) / 2);
        const float blanking = filtered(porch_, end * step_ + settle + std::ssize(porch_) / 2);
        const std::optional<double> leading = crossing(rough_start, (tip + blanking) / 2, -1);
        const std::optional<double> trailing = crossing(end * step_, (tip + blanking) / 2, 1);
        if (leading && trailing && (*trailing - *leading) / rate_ > shortest_pulse &&
            Volts{blanking - tip} > smallest_sync) {
            pulses_.push_back(
                {*leading / rate_, (*trailing - *leading) / rate_, Volts{blanking - tip}, Volts{blanking}});
            last_end_ = end;
        }
    }

    std::span<const float> volts_;
    Hertz rate_;
    SampleCount step_;
    std::vector<float> trap_;
    std::vector<float> porch_;
    std::vector<float> short_tip_;
    std::vector<float> outline_;
    std::vector<SyncPulse> pulses_;
    SampleCount last_end_ = 0;
};

} // namespace

std::vector<float> smoothing_taps(Seconds length, Hertz sample_rate) {
    const double half = std::floor(length * sample_rate / 2);
    std::vector<float> taps(static_cast<std::size_t>(2 * half + 1), 1);
    apply_hann(std::span{taps}, half, length * sample_rate);
    const float sum = std::accumulate(taps.begin(), taps.end(), 0.F);
    std::transform(taps.begin(), taps.end(), taps.begin(), [sum](float tap) { return tap / sum; });
    return taps;
}

std::vector<SyncPulse> separate_syncs(std::span<const float> volts, Hertz sample_rate) {
    return SyncSeparator{volts, sample_rate}.run();
}

} // namespace natlock::video
