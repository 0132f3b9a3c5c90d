#pragma once

// Samples in, data out. The analyser decodes a line, looks back over the last two seconds for faults, and replays the
// commands through a model of the source.

#include <natlock/analysis/report.hpp>

namespace natlock::analysis {

/// What the line measured at a moment.
struct LineReading {
    Seconds time;
    Command command = Command::no_tone;
    std::optional<ToneReading> tone{};
};

/// For a caller that wants more than the Report keeps. Each kind comes in order of time. Any may be empty; none may
/// throw. Like a Callback this owns nothing, so make it in the call, or from functions that outlive it.
struct Events {
    Callback<ToneSpan> on_span{};
    Callback<LineReading> on_reading{}; ///< ten times a second, and whenever the tone is lost
    Callback<Fault> on_fault{};
    Callback<Corrections> on_correction{}; ///< after the span that made it
};

/// A recording can wait, so the decoder looks ahead.
inline constexpr DecoderSettings default_decoder_settings{.look_ahead = 200_ms};

/// Analyses one channel. Its results do not depend on how the input is cut into blocks. It allocates as it goes, so it
/// is not for an audio thread.
class Analyser {
public:
    /// `speed` is how much faster than true the recording plays. Frequencies, and what the commands did, are corrected
    /// for it; positions and durations stay those of the recording. Throws std::invalid_argument if the rate, divided
    /// by the speed, is outside 8 to 192 kHz.
    explicit Analyser(Hertz sample_rate, const DecoderSettings& settings = default_decoder_settings, double speed = 1,
                      Steering steering = Steering::unknown);
    Analyser(Analyser&& other) noexcept;
    Analyser& operator=(Analyser&& other) noexcept;
    ~Analyser();

    void process(std::span<const float> samples, const Events& events = {});
    /// Passes over so many samples that were not recorded, as between two files. Later times count them, but they are
    /// neither a fault nor a command, and no span covers them. Throws std::invalid_argument for a negative count.
    void skip(SampleCount samples, const Events& events = {});
    /// Ends the recording. The analyser is then ready for another.
    Report finish(const Events& events = {});

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::analysis
