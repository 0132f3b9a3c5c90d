#pragma once

#include <natlock/dsp/units.hpp>

#include <cstdint>
#include <span>

namespace natlock {

/// A sine generator whose frequency can change between any two samples with continuous phase.
/// The phase is a 64-bit fraction of a cycle, so rounding never builds up. Spurious output is 120 dB down.
class Oscillator {
public:
    explicit Oscillator(Hertz sample_rate, Hertz frequency = {}, Degrees phase = {});

    /// The next sample keeps the phase it would have had; the step after it is the new one. May be negative.
    void set_frequency(Hertz frequency);
    void set_phase(Degrees phase);

    /// Writes amplitude × sin(phase) for the next samples.
    void process(std::span<float> output, float amplitude = 1);

private:
    Hertz sample_rate_;
    std::uint64_t phase_ = 0;
    std::uint64_t step_ = 0;
};

} // namespace natlock
