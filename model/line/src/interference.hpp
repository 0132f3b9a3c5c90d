#pragma once

#include "events.hpp"

#include <natlock/internal/biquad.hpp>
#include <natlock/internal/oscillator.hpp>

namespace natlock::line {

/// Dropouts, which take the signal away, and the noise, hum, whistle and clicks that go on regardless.
class Interference {
public:
    Interference(Hertz sample_rate, std::uint64_t seed) noexcept;

    /// `tone_amplitude` is the peak value of the tone as it arrives.
    void configure(const LineSettings& settings, double tone_amplitude) noexcept;
    void process(std::span<float> samples) noexcept;

private:
    void drop_out(std::span<float> samples) noexcept;
    void add_noise(std::span<float> samples) noexcept;
    void add_hum(std::span<float> samples) noexcept;
    void add_whistle(std::span<float> samples) noexcept;
    void add_clicks(std::span<float> samples) noexcept;

    Hertz sample_rate_;

    Events dropouts_;
    SampleCount dropout_length_ = 0;
    SampleCount dropout_left_ = 0;

    GaussianNoise noise_;
    std::array<Biquad, 2> noise_filter_;
    float noise_rms_ = 0;

    std::array<Oscillator, 3> hum_; // the first, third and fifth harmonics
    float hum_amplitude_ = 0;

    Oscillator whistle_{sample_rate_};
    float whistle_amplitude_ = 0;

    Events clicks_;
    double click_peak_ = 0;
    double click_decay_;
    double click_ = 0;
};

} // namespace natlock::line
