#pragma once

#include <natlock/internal/sample_history.hpp>
#include <natlock/line/line.hpp>

#include <array>

namespace natlock::line {

/// The direct sound, and reverberation that decays exponentially. That is a fixed number of reflections of random
/// time and sign (velvet noise), so the work does not grow with the decay time, and there is no state but the input.
class Room {
public:
    /// The history that process() needs.
    static SampleHistory empty_history(Hertz sample_rate);

    void configure(Hertz sample_rate, const LineSettings& settings) noexcept;
    /// Adds the reverberation to a copy of the newest samples of the history.
    void process(const SampleHistory& history, std::span<float> samples) const noexcept;

private:
    struct Reflection {
        SampleCount delay = 0;
        float gain = 0;
    };

    /// Enough for a steady tone's reverberation to be Rayleigh distributed, and to follow the decay for 40 dB.
    static constexpr std::size_t most_reflections = 256;

    std::array<Reflection, most_reflections> reflections_;
    std::size_t count_ = 0;
};

} // namespace natlock::line
