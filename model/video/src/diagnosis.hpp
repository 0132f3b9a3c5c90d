#pragma once

#include <natlock/video/standard.hpp>

#include <span>

namespace natlock::video {

/// What some samples hold, when they could not be read at the rate given.
struct Diagnosis {
    /// Louder than the noise and hum on a dead circuit.
    bool has_signal = false;
    /// Repeats from line to line at the rate given, as a picture does even without its syncs.
    bool has_lines = false;
    /// The amplitude of its syncs, if all that is wrong is their size.
    std::optional<Volts> sync;
    /// Would be read at that rate if it were the other way up.
    bool inverted = false;
    /// The spacing of sync pulses, if there is a train of them at some other rate.
    std::optional<double> samples_a_line;
    /// The standard of its field syncs, if they are known.
    const LineStandard* standard = nullptr;
};

Diagnosis diagnose(std::span<const float> samples, Hertz sample_rate);

} // namespace natlock::video
