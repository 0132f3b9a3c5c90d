#pragma once

#include <natlock/coder/command.hpp>

#include <optional>

namespace natlock {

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

/// The command that the comparators and the coder settle on for a steady error.
inline Command command_for_error(const std::optional<Observation>& picture, const ComparatorLimits& limits = {}) {
    return by_precedence(SyncComparator{limits}.compare(picture), SubcarrierComparator{limits}.compare(picture));
}

/// The error inverter, for genlock: each advance becomes the same retard, and the reverse.
constexpr Command inverted(Command command) {
    return is_correction(command) ? all_tones[2 * index_of(Command::normal) - index_of(command)] : command;
}

} // namespace natlock
