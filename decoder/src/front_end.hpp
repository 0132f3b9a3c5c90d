#pragma once

#include "kernels.hpp"

#include <vector>

namespace natlock::decoding {

/// Passes the tone band, and keeps about 2000 complex values of it a second: the baseband signal. A tone
/// A cos θ(t) comes out as gain × A exp jθ(t), where t is the middle of the filter. Remembers the recent past of
/// both its input and its output.
class FrontEnd {
public:
    explicit FrontEnd(Hertz sample_rate, Seconds look_ahead = 0_s);

    /// Takes samples from the front of `input`, until a batch of steps is ready or there are no more.
    void feed(std::span<const float>& input);
    /// The input has ended: the next few steps read as silence.
    void finish();
    void reset();

    [[nodiscard]] const Kernels& kernels() const { return kernels_; }
    [[nodiscard]] Hertz sample_rate() const { return sample_rate_; }
    [[nodiscard]] Hertz step_rate() const { return sample_rate_ / static_cast<double>(stride_); }
    /// The steps that stay available behind those just made.
    [[nodiscard]] Step memory() const { return memory_; }
    [[nodiscard]] Step steps() const { return steps_; }
    [[nodiscard]] SampleCount samples() const { return samples_; }

    [[nodiscard]] Window window(Step from, Step to) const {
        const auto offset = static_cast<std::size_t>(from - first_step_);
        return {&real_[offset], &imag_[offset], static_cast<int>(to - from)};
    }
    /// Silences a step.
    void blank(Step step) {
        const auto offset = static_cast<std::size_t>(step - first_step_);
        real_[offset] = imag_[offset] = 0;
    }
    /// An input sample; 0 before the first.
    [[nodiscard]] float sample(SampleCount index) const {
        return input_[static_cast<std::size_t>(index) & input_mask_];
    }

    /// The newest input sample that a step depends on.
    [[nodiscard]] SampleCount last_sample_of(Step step) const { return (step + 1) * stride_ - 1; }
    /// The moment, in samples, that a step or a fraction of one stands for.
    [[nodiscard]] double moment_of(double step) const { return (step + 1) * static_cast<double>(stride_) - 1 - delay_; }

    /// A frequency in radians a step, and back.
    [[nodiscard]] double turn_of(Hertz frequency) const { return two_pi * (frequency / step_rate()); }
    [[nodiscard]] Hertz frequency_at(double turn) const { return step_rate() * (turn / two_pi); }

    /// The filter's gain near a tone.
    [[nodiscard]] double gain(Command tone, Hertz frequency) const;

    // Noise is stated as a density: N such that a sum over n steps has variance nN.
    /// The power of the baseband signal for unit noise.
    [[nodiscard]] float noise_power() const { return noise_power_; }
    /// The mean of Roughness for unit noise.
    [[nodiscard]] float noise_roughness(Command tone) const { return tones_[index_of(tone)].noise_roughness; }

private:
    struct AtTone {
        double gain;
        double gain_per_hertz;
        float noise_roughness;
    };

    Kernels kernels_ = best_kernels();
    Hertz sample_rate_;
    SampleCount stride_;
    Step memory_;
    double delay_;
    std::vector<float> real_taps_;
    std::vector<float> imag_taps_;
    float noise_power_;
    std::array<AtTone, tone_count> tones_{};

    /// A ring, followed by a copy of its start so that the filter never has to wrap.
    std::vector<float> input_;
    std::size_t input_mask_;
    SampleCount samples_ = 0;

    std::vector<float> real_;
    std::vector<float> imag_;
    Step first_step_ = -memory_;
    Step steps_ = 0;
};

} // namespace natlock::decoding
