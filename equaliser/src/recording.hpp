#pragma once

// The meter's basic tools. All of its work is done at one sample rate.

#include <natlock/internal/sample_history.hpp>

#include <complex>
#include <span>
#include <vector>

namespace natlock::equaliser {

/// High enough for the third harmonic of the highest tone.
inline constexpr Hertz meter_rate = 12_kHz;

using Phasor = std::complex<double>;

/// A copy of part of a stream at meter_rate, with silence for what is outside it. Times count from its start.
std::vector<float> excerpt(const SampleHistory& recording, Seconds from, Seconds length);

/// The amplitude and phase of one frequency, through a Hann window that moves on by `hop` each time. Phases are those
/// of a cosine at the first sample.
std::vector<Phasor> phasors(std::span<const float> samples, Hertz frequency, Seconds window, Seconds hop);

} // namespace natlock::equaliser
