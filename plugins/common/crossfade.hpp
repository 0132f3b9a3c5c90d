#pragma once

#include <natlock/dsp/units.hpp>

#include <algorithm>
#include <span>

namespace natlock::plugins {

/// Goes over from one signal to another without a click. It can turn back part of the way.
class Crossfade {
public:
    static constexpr Seconds time = 10_ms;

    Crossfade() = default;
    /// Starts wholly on the new signal.
    explicit Crossfade(Hertz sample_rate) : length_{to_samples(time, sample_rate)}, position_{length_} {}

    void jump(bool to_new) { position_ = to_new ? length_ : 0; }
    [[nodiscard]] bool is_at(bool at_new) const { return position_ == (at_new ? length_ : 0); }

    /// Mixes the old signal into the new. Call it for each channel, and then advance().
    void mix(std::span<const float> old_signal, std::span<float> new_signal, bool to_new) const {
        for (std::size_t i = 0; i < new_signal.size(); ++i) {
            const SampleCount position = after(i + 1, to_new);
            const float x = static_cast<float>(position) / static_cast<float>(length_);
            const float share = x * x * (3 - 2 * x); // level at both ends
            if (position < length_) {
                new_signal[i] = position == 0 ? old_signal[i] : share * new_signal[i] + (1 - share) * old_signal[i];
            }
        }
    }
    void advance(std::size_t samples, bool to_new) { position_ = after(samples, to_new); }

private:
    [[nodiscard]] SampleCount after(std::size_t samples, bool to_new) const {
        return std::clamp<SampleCount>(position_ + static_cast<SampleCount>(samples) * (to_new ? 1 : -1), 0, length_);
    }

    SampleCount length_ = 1;
    SampleCount position_ = 1;
};

} // namespace natlock::plugins
