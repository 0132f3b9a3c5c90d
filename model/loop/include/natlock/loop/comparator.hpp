#pragma once

#include <natlock/coder/command.hpp>

#include <optional>

namespace natlock {

inline constexpr int lines_per_picture = 625;
inline constexpr Seconds pal_line_period = picture_period / lines_per_picture;
inline constexpr Seconds field_period = picture_period / 2;

/// The time after which the syncs repeat: four fields with a burst, two without.
constexpr Seconds sequence_period(bool burst) {
    return burst ? 2 * picture_period : picture_period;
}

/// How a source's picture arrives at the mixing point. Positive is late. Where syncs may be absent, the type used
/// is std::optional<Observation>.
struct Observation {
    Seconds timing_error;               ///< of any size: it is taken the shorter way round
    std::optional<Degrees> phase_error; ///< of the mean burst phase; nothing without a burst
};

/// The timing error by the shorter way round: within ±40 ms with a burst (four fields), ±20 ms without (two).
Seconds shorter_way(Seconds timing_error, bool burst) noexcept;
/// The phase error within ±180°.
Degrees shorter_way(Degrees phase_error) noexcept;

/// The limits of the comparators. The defaults are those of colour Natlock (P.1, Table 2.1).
struct ComparatorLimits {
    Seconds coarse = 12_us;
    Seconds fine = 50_ns;
    Degrees colour = 1.3_deg;
};

/// Monochrome Natlock of 1967 (V.1 section 3).
inline constexpr ComparatorLimits monochrome_limits{.coarse = 8_us, .fine = 30_ns};
/// The variant for moving sources (P.1 section 2).
inline constexpr ComparatorLimits mobile_limits{.colour = 2 * ComparatorLimits{}.colour};

/// The sync comparator (UN17/506), for A′, R′ and F′.
class SyncComparator {
public:
    explicit SyncComparator(const ComparatorLimits& limits = {}) noexcept : limits_{limits} {}

    /// Call once a picture. Gives Normal or a timing command. With a burst, the coarse comparison is made on the
    /// first picture and then on every other one; the fine comparison sees only the timing of lines.
    Command compare(const std::optional<Observation>& picture) noexcept;

private:
    ComparatorLimits limits_;
    Command coarse_ = Command::normal;
    bool coarse_due_ = true;
};

/// The subcarrier comparator (EP5/505), for C′.
class SubcarrierComparator {
public:
    explicit SubcarrierComparator(const ComparatorLimits& limits = {}) noexcept : dead_space_{limits.colour} {}

    /// Gives Normal or a colour command.
    [[nodiscard]] Command compare(const std::optional<Observation>& picture) const noexcept;

private:
    Degrees dead_space_;
};

/// The coder's precedence: a timing command is sent before a colour command.
constexpr Command by_precedence(Command timing, Command colour) {
    return is_correction(timing) ? timing : colour;
}

/// Both comparators and the coder's precedence: the classic controller (GE1L/532 with EP5/505).
class ErrorSignalGenerator {
public:
    explicit ErrorSignalGenerator(const ComparatorLimits& limits = {}) : sync_{limits}, subcarrier_{limits} {}

    Command next_picture(const std::optional<Observation>& picture) {
        timing_ = sync_.compare(picture);
        return second_field(picture);
    }
    /// The mobile variant compares the subcarrier again here.
    [[nodiscard]] Command second_field(const std::optional<Observation>& picture) const {
        return by_precedence(timing_, subcarrier_.compare(picture));
    }

private:
    SyncComparator sync_;
    SubcarrierComparator subcarrier_;
    Command timing_ = Command::normal;
};

/// The command that the comparators and the coder settle on for a steady error.
inline Command command_for_error(const std::optional<Observation>& picture, const ComparatorLimits& limits = {}) {
    return ErrorSignalGenerator{limits}.next_picture(picture);
}

/// The error inverter, for genlock: each advance becomes the same retard, and the reverse.
constexpr Command inverted(Command command) {
    return is_correction(command) ? all_tones[2 * index_of(Command::normal) - index_of(command)] : command;
}

/// `advance` for an error that is late by more than the dead space, its inverse for one as early, or else Normal.
template <class Unit>
constexpr Command correction_for(Quantity<Unit> error, Quantity<Unit> dead_space, Command advance) {
    return error > dead_space ? advance : error < -dead_space ? inverted(advance) : Command::normal;
}

} // namespace natlock
