#pragma once

#include <natlock/loop/comparator.hpp>

namespace natlock::loop {

/// Monochrome Natlock of 1967 (V.1 section 3).
inline constexpr ComparatorLimits monochrome_limits{.coarse = 8_us, .fine = 30_ns};
/// The variant for moving sources (P.1 section 2).
inline constexpr ComparatorLimits mobile_limits{.colour = 2 * ComparatorLimits{}.colour};

/// Both comparators and the coder's precedence: the classic controller (GE1L/532 with EP5/505).
class ErrorSignalGenerator {
public:
    explicit ErrorSignalGenerator(const ComparatorLimits& limits) : sync_{limits}, subcarrier_{limits} {}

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

} // namespace natlock::loop
