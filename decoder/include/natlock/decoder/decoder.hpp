#pragma once

#include <natlock/coder/command.hpp>
#include <natlock/dsp/callback.hpp>

#include <memory>
#include <optional>
#include <span>

namespace natlock {

/// A new command, announced once it is certain. Positions count the samples given to the decoder, from 0.
struct ToneChange {
    Command command = Command::no_tone;
    SampleCount start_sample = 0;   ///< where the tone changed, as well as is known so soon
    SampleCount decided_sample = 0; ///< the last sample that the decision needed
    Dbfs level;                     ///< of the new tone; minus infinity for no_tone
};

/// What a tone measures.
struct ToneReading {
    Hertz frequency;
    Dbfs level;
    Decibels signal_to_noise; ///< over 300 to 3400 Hz, taking the noise as even with that around the tones
};

/// A finished command, with its ends placed exactly. Spans follow one another without gaps from sample 0.
struct ToneSpan {
    Command command = Command::no_tone;
    SampleCount start_sample = 0;
    SampleCount end_sample = 0; ///< the first sample of the next span
    SampleCount decided_sample = 0;
    std::optional<ToneReading> reading; ///< over the whole span; nothing for no_tone
};

inline constexpr Seconds longest_look_ahead = 1_s;

struct DecoderSettings {
    Dbfs threshold = -50_dBFS; ///< a weaker tone is no_tone
    /// With 0, each change is announced as soon as it is certain. With more, it is announced just this long after it
    /// happened, or later while a new line proves itself. From 60 ms the time is used to read far worse lines; 200 ms
    /// has nearly all of the gain.
    Seconds look_ahead{};
};

/// Samples in, commands out, for one channel. It starts on no_tone. Only construction allocates or throws, and the
/// results do not depend on how the input is cut into blocks.
class Decoder {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz, or a look-ahead outside 0 to 1 s.
    explicit Decoder(Hertz sample_rate, const DecoderSettings& settings = {});
    Decoder(Decoder&& other) noexcept;
    Decoder& operator=(Decoder&& other) noexcept;
    ~Decoder();

    /// Takes the next samples. Use `on_change` to act at once, and `on_span` to keep a record: a span comes some
    /// tens of milliseconds after its end, plus the look-ahead. Either may be empty; neither may throw.
    void process(std::span<const float> samples, Callback<ToneChange> on_change,
                 Callback<ToneSpan> on_span = {}) noexcept;

    /// Ends the stream: gives the spans that are still open, up to the last sample, and then resets.
    void finish(Callback<ToneSpan> on_span) noexcept;
    /// The same, but first announces the changes that the look-ahead has kept waiting.
    void finish(Callback<ToneChange> on_change, Callback<ToneSpan> on_span) noexcept;
    /// Forgets everything, and counts samples from 0 again.
    void reset() noexcept;

    /// Changes the threshold from the next sample, and forgets nothing.
    void set_threshold(Dbfs threshold) noexcept;

    /// The command last announced.
    [[nodiscard]] Command command() const noexcept;
    /// What the present tone has measured of late, for meters; nothing on no_tone.
    [[nodiscard]] std::optional<ToneReading> reading() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The vector instructions that were chosen for this processor, such as "AVX2".
std::string_view vector_instruction_set() noexcept;

} // namespace natlock
