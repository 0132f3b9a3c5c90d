#pragma once

#include <natlock/coder/encoder.hpp>
#include <natlock/decoder/decoder.hpp>
#include <natlock/equaliser/equaliser.hpp>

#include <natlock/simulation/simulation.hpp>

namespace natlock::simulation {

/// Commands in and commands out, by way of the real encoder, a line, equaliser and decoder.
class ToneLink {
public:
    explicit ToneLink(const ToneSettings& settings);

    /// Replaces the commands that are sent over the next stretch of time with those that the decoder gives meanwhile.
    void carry(std::vector<Held>& commands);
    /// That stretch, as it came off the line.
    [[nodiscard]] std::span<const float> audio() const { return audio_; }

private:
    Hertz rate_;
    Encoder encoder_;
    AudioChannel line_;
    std::optional<Equaliser> equaliser_;
    Decoder decoder_;
    std::vector<float> audio_;
    std::vector<float> equalised_;
    SampleCount position_ = 0;
    double spare_samples_ = 0; ///< the part of a sample by which the last stretch was rounded down
};

} // namespace natlock::simulation
