#pragma once

#include <natlock/coder/encoder.hpp>

#include <vector>

namespace natlock {

/// A command that lasts until `end_sample`, from the end of the one before.
struct Cue {
    Command command = Command::no_tone;
    SampleCount end_sample = 0;
};

/// Plays cues, changing on the exact sample. A tone fades within its own time, so silence starts where it is asked for.
class ScriptPlayer {
public:
    /// Throws as an Encoder does.
    ScriptPlayer(std::vector<Cue> cues, Hertz sample_rate, Dbfs level = line_up_level);

    /// Writes the next samples; silence after the end.
    void process(std::span<float> output) noexcept;

    [[nodiscard]] SampleCount length() const { return cues_.empty() ? 0 : cues_.back().end_sample; }
    [[nodiscard]] SampleCount position() const { return position_; }

private:
    void start_cue();

    std::vector<Cue> cues_;
    Encoder encoder_;
    Dbfs level_;
    std::size_t next_ = 0;
    SampleCount position_ = 0;
    SampleCount cue_end_ = 0;
    SampleCount tone_end_ = 0; ///< where the present unbroken run of tones ends
};

} // namespace natlock
