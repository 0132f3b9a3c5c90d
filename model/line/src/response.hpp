#pragma once

#include <natlock/line/line.hpp>

#include <natlock/internal/biquad.hpp>

#include <array>

namespace natlock::line {

/// The circuit's gain and phase against frequency: loss, tilt, cable, band limits and group delay.
class Response {
public:
    void configure(Hertz sample_rate, const LineSettings& settings) noexcept;
    void process(std::span<float> samples) noexcept;

    /// The gain at Normal, as an amplitude ratio.
    [[nodiscard]] double tone_gain() const noexcept { return tone_gain_; }

private:
    [[nodiscard]] double sections_gain(Hertz sample_rate, Hertz frequency) const noexcept;
    void add(const BiquadCoefficients& section, int times = 1) noexcept;
    void add_tilt(Hertz sample_rate, Decibels tilt) noexcept;
    void add_cable(Hertz sample_rate, Kilometres length) noexcept;
    void add_group_delay(Hertz sample_rate, Seconds spread) noexcept;

    std::array<Biquad, 12> sections_; // three for tilt, three for cable, two for each band limit and for group delay
    std::size_t count_ = 0;
    double gain_ = 1;
    double tone_gain_ = 1;
};

} // namespace natlock::line
