#pragma once

// What is to be simulated.

#include <natlock/line/line.hpp>
#include <natlock/loop/controller.hpp>
#include <natlock/loop/source.hpp>

#include <functional>
#include <span>
#include <vector>

namespace natlock::simulation {

enum class System : std::uint8_t {
    colour,             ///< Natlock of 1971
    monochrome,         ///< Natlock of 1967
    original_slavelock, ///< a continuous servo
    variable_line_number
};

constexpr std::string_view name_of(System system) {
    constexpr std::array<std::string_view, 4> names{"colour", "monochrome", "original-slavelock",
                                                    "variable-line-number"};
    return names.at(static_cast<std::size_t>(system));
}

/// P.1 section 3.
enum class Mode : std::uint8_t {
    slavelock,
    genlock,
    mixed,         ///< syncs slavelocked, subcarrier genlocked
    mixed_reverse, ///< syncs genlocked, subcarrier slavelocked
    frequency_genlock,
    colour_phasing,
    common_clock
};

constexpr std::string_view name_of(Mode mode) {
    constexpr std::array<std::string_view, 7> names{
        "slavelock", "genlock", "mixed", "mixed-reverse", "frequency-genlock", "colour-phasing", "common-clock"};
    return names.at(static_cast<std::size_t>(mode));
}

/// A source's speed away from the mixing point.
using MilesPerHour = Quantity<struct MilesPerHourUnit>;

/// The Doppler shift of a source's picture. A source that recedes seems slow.
constexpr FrequencyOffset doppler_shift(MilesPerHour speed) {
    constexpr MilesPerHour speed_of_light{299'792'458 / 0.44704};
    return FrequencyOffset{-speed / speed_of_light};
}

/// Something that happens during a run, from the first picture that starts at or after its time.
struct Event {
    enum class Kind : std::uint8_t {
        lose_syncs,
        lose_burst,
        lose_tone,
        manual_advance,
        manual_retard,
        cut,          ///< the picture's timing and phase jump by `time` and `phase`
        cut_away,     ///< the mixing point is sent another picture, `time` late, which the loop does not steer
        change_delay, ///< to `time`
        move,         ///< at `speed`
        reset,        ///< the picture synchroniser's Reset control holds its output at the nominal frequency
        mix_through   ///< in a cascade, the last source's syncs pass through to the mixing point
    };

    Kind kind = Kind::cut;
    Seconds start{};
    std::optional<Seconds> length{}; ///< nothing for the rest of the run
    Seconds time{};
    Degrees phase{};
    MilesPerHour speed{};
};

/// How a source stands when the run begins.
struct Start {
    Seconds timing_error{};
    Degrees phase_error{};
    FrequencyOffset drift{};
};

/// Carries the next samples of a tone line, in place. Blocks are of any length up to a second.
using AudioChannel = std::function<void(std::span<float> samples)>;

/// The audio path: coder, line, equaliser and decoder.
struct ToneSettings {
    LineSettings line{};
    Hertz rate = lowest_sample_rate;
    bool equalise = true; ///< whether the line is lined up before the run
    /// Your own channel, in place of `line`. Before the run it carries 8 s of line-up, if `equalise`, and 2 s of
    /// Normal. A simulation keeps a copy of it: pass std::ref(yours) to keep hold of its state.
    AudioChannel channel{};
    Seconds look_ahead{}; ///< of the source's decoder. It adds to the delay, and a third second of Normal to the above.

    /// Whether the line is a piece of wire, with at most some noise. It then needs no equaliser.
    [[nodiscard]] bool is_wire() const;
};

/// How long a run waits for lock.
inline constexpr Seconds longest_wait = 15 * 60_s;

struct Scenario {
    Start start{};
    Seconds delay{};                    ///< of the vision circuit and the control line together
    std::optional<ToneSettings> tone{}; ///< nothing for the d.c. connection
    ControllerKind controller = ControllerKind::classic;
    System system = System::colour;
    Mode mode = Mode::slavelock; ///< of Natlock; each older system has only its own
    bool burst = true;           ///< if the system has colour
    bool mobile = false;         ///< the variant for moving sources; classic only
    bool rubidium = false;       ///< the source's reference is a CO2/545, which cannot be tuned
    std::vector<Event> events{};
    std::optional<Seconds> length{}; ///< nothing to stop once lock has held, or after 15 minutes
    bool cascade = false;            ///< each source is slavelocked to the one before: see step_together()

    [[nodiscard]] bool is_natlock() const { return system == System::colour || system == System::monochrome; }
    [[nodiscard]] bool has_burst() const {
        return burst && (system == System::colour || system == System::variable_line_number);
    }
    /// The timing error beyond which correction is coarse.
    [[nodiscard]] Seconds coarse_limit() const;
    /// The phase error within which the source is phased: the dead space and one step.
    [[nodiscard]] Degrees phase_limit() const { return mobile ? 2 * locked_phase : locked_phase; }
    /// The length of a step: a picture, or a field in the mobile variant.
    [[nodiscard]] Seconds step_length() const { return mobile ? field_period : picture_period; }
    /// The largest frequency offset that the phase shifter can follow, with a step at every chance.
    [[nodiscard]] FrequencyOffset phase_shifter_limit() const;
    /// The largest that all the steps can follow together. A timing step takes the place of a picture's colour steps.
    [[nodiscard]] FrequencyOffset steps_limit(bool with_burst) const;
    [[nodiscard]] bool has(Event::Kind kind) const;
    /// When the last event starts or ends.
    [[nodiscard]] Seconds last_event() const;
    /// When the run ends at the latest.
    [[nodiscard]] Seconds longest_length() const { return length.value_or(last_event() + longest_wait); }
};

/// Why a scenario cannot be modelled.
enum class Conflict : std::uint8_t {
    out_of_range, ///< a value is not a finite number, or a time is negative
    tones_need_colour,
    predictive_needs_colour,
    mobile_needs_colour,
    delay_needs_natlock,
    drive_unit_needs_natlock, ///< for the manual switch, or for rubidium
    no_control_line,
    mode_needs_burst,
    mobile_needs_classic,
    mobile_needs_burst,
    needs_picture_synchroniser, ///< for Reset, or for a cascade
    mix_needs_cascade
};

std::optional<Conflict> conflict_in(const Scenario& scenario);

} // namespace natlock::simulation
