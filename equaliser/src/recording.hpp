#pragma once

// The meter's basic tools. All of its work is done at one sample rate.

#include <natlock/dsp/units.hpp>

#include <complex>
#include <span>
#include <vector>

namespace natlock::equaliser {

/// High enough for the third harmonic of the highest tone.
inline constexpr Hertz meter_rate = 12_kHz;

using Phasor = std::complex<double>;

/// The recent past of a stream at meter_rate. Times count from the start of the stream.
class Recording {
public:
    void append(std::span<const float> samples);
    /// Frees what is more than `length` old.
    void keep(Seconds length);

    [[nodiscard]] Seconds end() const { return to_seconds(first_ + std::ssize(samples_), meter_rate); }
    /// A copy, with silence for what is outside the stream.
    [[nodiscard]] std::vector<float> excerpt(Seconds from, Seconds length) const;

private:
    std::vector<float> samples_;
    SampleCount first_ = 0;
};

/// The amplitude and phase of one frequency, through a Hann window that moves on by `hop` each time. Phases are those
/// of a cosine at the first sample.
std::vector<Phasor> phasors(std::span<const float> samples, Hertz frequency, Seconds window, Seconds hop);

/// The value that this share of the others lie below. There must be some.
double quantile(std::vector<double> values, double share);

} // namespace natlock::equaliser
