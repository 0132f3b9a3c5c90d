#pragma once

#include <natlock/coder/command.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace natlock {

using Kilometres = Quantity<struct KilometresUnit>;
/// The mean rate of something that happens at random times.
using PerMinute = Quantity<struct PerMinuteUnit>;

/// G.711 quantisation.
enum class Companding : std::uint8_t { none, a_law, mu_law };

/// What a control circuit does to a signal. The default does nothing.
/// "The tone" is Normal, sent at `level`, as it arrives, without its echo or reverberation.
struct LineSettings {
    Dbfs level = line_up_level;

    Decibels loss{};       ///< at all frequencies; negative for an amplifier
    Decibels tilt{};       ///< how much weaker the highest tone is made than the lowest; Normal keeps its level
    Kilometres cable{};    ///< of unloaded 0.5 mm pair between 600 Ω terminations
    Hertz low_cut{};       ///< −3 dB, 24 dB an octave; 0 for none
    Hertz high_cut{};      ///< likewise
    Seconds group_delay{}; ///< how much later the lowest tone is made than the highest

    Seconds delay{};                ///< to the nearest sample
    std::optional<Decibels> echo{}; ///< relative to the signal
    Seconds echo_delay = 20_ms;
    Hertz shift{};                  ///< added to every frequency
    FrequencyOffset clock_offset{}; ///< positive when the tones arrive high

    std::optional<Decibels> signal_to_noise{}; ///< the tone against white noise, over 300 to 3400 Hz
    std::optional<Decibels> hum{};             ///< relative to the tone
    Hertz hum_frequency = 50_Hz;
    PerMinute clicks{};
    Decibels click_level = 6_dB; ///< a click's peak relative to the tone's
    PerMinute phase_hits{};
    Degrees phase_hit_size = 45_deg; ///< either way
    PerMinute dropouts{};
    Seconds dropout_length = 100_ms;

    std::optional<Dbfs> clip{}; ///< the level of the largest sine that comes out whole
    Companding companding = Companding::none;

    std::uint64_t seed = 1;

    std::optional<Decibels> whistle{}; ///< a steady sine, relative to the tone
    Hertz whistle_frequency = 440_Hz;  ///< silent from half the sample rate
    Seconds room_decay{};              ///< the reverberation time, for 60 dB; 0 for no room. The seed chooses the room.
    Decibels direct_to_reverberant = 3_dB; ///< in energy, over all frequencies. The direct sound keeps its level.
    FrequencyOffset wow{};                 ///< the peak of a sinusoidal change of speed
    Hertz wow_frequency = 2_Hz;

    friend bool operator==(const LineSettings&, const LineSettings&) = default;
};

/// The least and the greatest value of each setting.
inline constexpr LineSettings least_line_settings{.level = -80_dBFS,
                                                  .loss = -40_dB,
                                                  .tilt = -24_dB,
                                                  .echo = -80_dB,
                                                  .echo_delay = 0_s,
                                                  .shift = -100_Hz,
                                                  .clock_offset = -10'000_ppm,
                                                  .signal_to_noise = -40_dB,
                                                  .hum = -100_dB,
                                                  .hum_frequency = 10_Hz,
                                                  .click_level = -40_dB,
                                                  .phase_hit_size = 0_deg,
                                                  .dropout_length = 0_s,
                                                  .clip = -80_dBFS,
                                                  .whistle = -100_dB,
                                                  .whistle_frequency = 10_Hz,
                                                  .direct_to_reverberant = -20_dB,
                                                  .wow_frequency = 0.5_Hz};
inline constexpr LineSettings greatest_line_settings{.level = 0_dBFS,
                                                     .loss = 80_dB,
                                                     .tilt = 24_dB,
                                                     .cable = Kilometres{30},
                                                     .low_cut = 2_kHz,
                                                     .high_cut = 20_kHz,
                                                     .group_delay = 5_ms,
                                                     .delay = 2_s,
                                                     .echo = 0_dB,
                                                     .echo_delay = 500_ms,
                                                     .shift = 100_Hz,
                                                     .clock_offset = 10'000_ppm,
                                                     .signal_to_noise = 120_dB,
                                                     .hum = 40_dB,
                                                     .hum_frequency = 400_Hz,
                                                     .clicks = PerMinute{6000},
                                                     .click_level = 40_dB,
                                                     .phase_hits = PerMinute{6000},
                                                     .phase_hit_size = 180_deg,
                                                     .dropouts = PerMinute{6000},
                                                     .dropout_length = 60_s,
                                                     .clip = 0_dBFS,
                                                     .whistle = 40_dB,
                                                     .whistle_frequency = 20_kHz,
                                                     .room_decay = 2_s,
                                                     .direct_to_reverberant = 60_dB,
                                                     .wow = 20'000_ppm,
                                                     .wow_frequency = 100_Hz};

struct LinePreset {
    std::string_view name;
    std::string_view description;
    LineSettings settings;
};

/// Typical circuits, beginning with `clean`.
std::span<const LinePreset> line_presets() noexcept;

/// A model of one control circuit. Only construction allocates or throws, the output does not depend on how the
/// input is cut into blocks, and an impairment that is off leaves the samples as they are.
///
/// As many samples come out as go in. A clock offset therefore fills or drains a store of 20 ms, which adds to the
/// delay, and slips when that runs out: every 200 s at 100 ppm.
class Line {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz. Settings are brought within their limits.
    explicit Line(Hertz sample_rate, const LineSettings& settings = {});
    Line(Line&& other) noexcept;
    Line& operator=(Line&& other) noexcept;
    ~Line();

    /// Fades to new settings over the next 40 ms, or takes them at once if no sample has passed yet.
    void set(const LineSettings& settings) noexcept;
    /// Empties the line, and starts the noise and events again from the seed.
    void reset() noexcept;

    /// Passes the next samples through the line, in place.
    void process(std::span<float> samples) noexcept;

    /// Delay of the model's own making. Shift and phase hits need 4 ms, and wow up to 9 ms. It comes out of `delay` if
    /// that is enough.
    [[nodiscard]] SampleCount latency() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock
