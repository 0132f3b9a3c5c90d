#pragma once

#include <natlock/coder/command.hpp>

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace natlock {

/// What an equaliser does to each tone, in the order of all_tones. It serves at any sample rate.
struct EqualiserDesign {
    std::array<Decibels, tone_count> gain{};
    std::array<Seconds, tone_count> delay{}; ///< more or less than equaliser_latency

    friend bool operator==(const EqualiserDesign&, const EqualiserDesign&) = default;
};

inline constexpr Decibels least_equaliser_gain = -40_dB;
inline constexpr Decibels greatest_equaliser_gain = 60_dB;
/// The most by which the gains of two tones can differ.
inline constexpr Decibels greatest_equaliser_slope = 30_dB;
inline constexpr Seconds equaliser_latency = 1_ms;
/// The most by which a tone's delay can differ from the latency.
inline constexpr Seconds greatest_equaliser_delay = 0.4_ms;

/// Two knobs: the gain at Normal, and how much more the highest tone is raised than the lowest.
EqualiserDesign equaliser_by_hand(Decibels gain, Decibels slope) noexcept;

/// A design as the text of an equaliser file.
std::string equaliser_file_text(const EqualiserDesign& design);
/// Reads such text, in UTF-8. Throws std::invalid_argument, saying what is wrong with it.
EqualiserDesign parse_equaliser_file(std::string_view text);

/// What a line or a filter does at one frequency.
struct ResponsePoint {
    Hertz frequency;
    Decibels gain;
    std::optional<Seconds> group_delay;
};

/// A filter that gives the tones their gains and delays, and shuts out the rest of the spectrum. No tone is delayed
/// by more than 1.5 ms. Only construction allocates or throws, and the output does not depend on the block size.
class Equaliser {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz. A design is brought within the limits above.
    explicit Equaliser(Hertz sample_rate, const EqualiserDesign& design = {});
    Equaliser(Equaliser&& other) noexcept;
    Equaliser& operator=(Equaliser&& other) noexcept;
    ~Equaliser();

    /// Fades to a new design over 20 ms, after any fade that is under way; or takes it at once if no sample has passed.
    void set(const EqualiserDesign& design) noexcept;
    /// Empties the filter.
    void reset() noexcept;

    /// Filters the next samples in place.
    void process(std::span<float> samples) noexcept;

    /// equaliser_latency in samples, whatever the design.
    [[nodiscard]] SampleCount latency() const noexcept;
    /// The response of the filter in use, or being faded to. The group delay includes the latency.
    [[nodiscard]] ResponsePoint response(Hertz frequency) const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Learns a design from the tones of ordinary traffic, heard before the equaliser. It follows the last 10 s or so of
/// each tone, and learns gain only. Only construction allocates or throws.
class EqualiserLearner {
public:
    /// The design brings every tone to `level`. Throws std::invalid_argument for a rate outside 8 to 192 kHz.
    explicit EqualiserLearner(Hertz sample_rate, Dbfs level = line_up_level);
    EqualiserLearner(EqualiserLearner&& other) noexcept;
    EqualiserLearner& operator=(EqualiserLearner&& other) noexcept;
    ~EqualiserLearner();

    void process(std::span<const float> samples) noexcept;
    /// Ends the stream, so that its last tone counts too.
    void finish() noexcept;
    /// Forgets all that it has heard.
    void reset() noexcept;

    /// The level at which a tone arrives, if it has been heard.
    [[nodiscard]] std::optional<Dbfs> level(Command tone) const noexcept;
    /// Nothing until a tone has been heard. Tones not yet heard are estimated from the others.
    [[nodiscard]] std::optional<EqualiserDesign> design() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock
