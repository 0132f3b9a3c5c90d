#pragma once

#include <natlock/equaliser/equaliser.hpp>

#include <vector>

namespace natlock {

/// Plays the line-up sequence once, and then silence: a comb of frequencies, the eight tones in rising order, and the
/// comb again. Only construction allocates or throws, and the samples do not depend on the block size.
class LineupSender {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz, or a level above 0 dBFS.
    explicit LineupSender(Hertz sample_rate, Dbfs level = line_up_level);
    LineupSender(LineupSender&& other) noexcept;
    LineupSender& operator=(LineupSender&& other) noexcept;
    ~LineupSender();

    /// Goes back to the start, at a level of at most 0 dBFS.
    void restart(Dbfs level) noexcept;
    /// Writes the next samples.
    void process(std::span<float> output) noexcept;

    /// About 23 s, of which the last half second is silence.
    [[nodiscard]] SampleCount length() const noexcept;
    /// How much has been played, up to length().
    [[nodiscard]] SampleCount position() const noexcept;
    /// The tone being played; no_tone for the comb and for silence.
    [[nodiscard]] Command command() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// In rising order of concern.
enum class Verdict : std::uint8_t { pass, needs_equaliser, fail };

constexpr std::string_view name_of(Verdict verdict) {
    return std::array<std::string_view, 3>{"pass", "needs-equaliser", "fail"}[static_cast<std::size_t>(verdict)];
}

/// One thing found about a line, as plain sentences. With a verdict of `pass` it is only a remark.
struct LineFinding {
    Verdict verdict = Verdict::pass;
    std::string cause; ///< a short name that scripts can rely on, such as `clipping`
    std::string reason;
    std::string advice; ///< with `needs_equaliser`, its last sentence is the one about the equaliser
};

struct ToneMeasurement {
    Command command = Command::no_tone;
    Hertz frequency;
    Dbfs level;
    Decibels signal_to_noise;    ///< over 300 to 3400 Hz, leaving out the tone's harmonics
    std::optional<Decibels> hum; ///< mains and its harmonics below 300 Hz, relative to the tone, if above the noise
    std::optional<Decibels> distortion; ///< harmonics below 5.4 kHz, likewise
};

struct LineMeasurement {
    enum class Signal : std::uint8_t { none, switched_tones, sequence };

    Signal signal = Signal::none;
    /// All of the signal arrived, unclipped, on a line that did not change, so the figures can be relied on.
    bool whole = false;
    /// Where the sequence's first sample arrived, by the mean group delay of the tones.
    std::optional<SampleCount> start_sample;
    Dbfs sent_level = line_up_level;

    std::vector<ToneMeasurement> tones; ///< those that were heard, lowest first
    /// At each tone and, from the sequence, every 50 Hz from 300 to 3400 Hz that is clear of the noise. Gain is
    /// relative to sent_level, and group delay to that at Normal. Only the tones' gains are given if the line changed,
    /// or if the comb disagrees with them.
    std::vector<ResponsePoint> response;
    std::optional<FrequencyOffset> clock_offset; ///< positive when the tones arrive high, like the shift
    std::optional<Hertz> shift;

    Verdict verdict = Verdict::fail;
    std::vector<LineFinding> findings; ///< never empty; the first gives the reason for the verdict
};

/// What a line is judged against. The first is the coder's own tolerance, ±2 dB; the others are our choice.
namespace lineup_limits {
inline constexpr Decibels level_spread = 4_dB;
inline constexpr Decibels least_gain = -15_dB;
inline constexpr Decibels greatest_gain = 10_dB;
inline constexpr Seconds delay_spread = 1_ms;
/// Beyond these, the decoder makes errors even with the equaliser.
inline constexpr Seconds usable_delay_spread = 4_ms;
inline constexpr Seconds usable_delay_spread_in_noise = 2_ms;
inline constexpr Decibels quiet = 25_dB; ///< the signal to noise that parts those two
inline constexpr Decibels signal_to_noise = 10_dB;
inline constexpr Hertz frequency_error = 8_Hz;
inline constexpr Decibels distortion = -34_dB; ///< 2%
/// 1%: clipping that makes this much takes 0.1 dB off a tone.
inline constexpr Decibels third_harmonic = -40_dB;
inline constexpr Decibels hum = 10_dB;
} // namespace lineup_limits

/// The group delay at each tone, lowest first, if all eight were measured.
std::optional<std::array<Seconds, tone_count>> tone_delays(const LineMeasurement& measurement);
/// From the least of those delays to the greatest.
std::optional<Seconds> delay_spread(const LineMeasurement& measurement);
/// From the weakest tone to the strongest, if any were heard.
std::optional<Decibels> level_spread(const LineMeasurement& measurement);

/// The equaliser that restores the tones to the level sent. Nothing unless the measurement is whole.
std::optional<EqualiserDesign> equaliser_for(const LineMeasurement& measurement);

/// Listens to one channel for the line-up sequence, or for the eight tones switched by hand, in 2 MB of memory.
/// It allocates, and works for some tens of milliseconds when a sequence ends, so it is not for an audio thread.
class LineupMeter {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz.
    explicit LineupMeter(Hertz sample_rate, Dbfs sent_level = line_up_level);
    LineupMeter(LineupMeter&& other) noexcept;
    LineupMeter& operator=(LineupMeter&& other) noexcept;
    ~LineupMeter();

    /// Takes the next samples. Gives the measurement of a sequence within a second of its last sound.
    std::optional<LineMeasurement> process(std::span<const float> samples);
    /// Whether what is arriving looks like part of a sequence.
    [[nodiscard]] bool hearing_sequence() const noexcept;
    /// Ends the stream, and gives the first whole sequence; failing that, a broken one, or the switched tones, or a
    /// verdict of `fail` that says what was heard instead.
    LineMeasurement finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock
