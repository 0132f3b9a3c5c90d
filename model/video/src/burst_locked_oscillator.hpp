#pragma once

#include "sync_process.hpp"

#include <complex>

namespace natlock::video {

/// Measures the subcarrier over a short gate, against a cosine of the nominal frequency.
class Demodulator {
public:
    /// The reference cosine peaks at `origin`.
    Demodulator(Hertz subcarrier, Seconds gate, Seconds origin, Hertz sample_rate);

    /// The peak volts and phase in a gate centred at a time. Nothing if the gate is not within the samples.
    [[nodiscard]] std::optional<std::complex<double>> at(std::span<const float> volts, Seconds time) const;

private:
    Hertz subcarrier_;
    Seconds origin_;
    Hertz rate_;
    std::vector<std::complex<float>> taps_;
};

/// The oscillator once it has locked: the mean phase of the bursts, without their swing.
struct LockedSubcarrier {
    Volts burst; ///< peak to peak
    Seconds origin;
    Degrees phase; ///< as a cosine, at the origin
    Hertz offset;  ///< from the nominal frequency
    /// The regenerated PAL square wave: whether the V axis is upright on even lines. Nothing without a swing.
    std::optional<bool> upright_on_even;
    bool jumped;   ///< if so, all of this is from the longer side of the jump
    bool reverses; ///< alternate bursts are opposite, so that their mean may be either way round

    /// Against a Demodulator with the same origin.
    [[nodiscard]] Degrees phase_at(Seconds time) const { return phase + 360_deg * (offset * (time - origin)); }
};

/// The OS1/513. Nothing if too few of the lines have a burst that holds its phase.
std::optional<LockedSubcarrier> lock_to_bursts(std::span<const float> volts, Hertz sample_rate,
                                               std::span<const Line> lines, const ColourSystem& system, Seconds origin);

} // namespace natlock::video
