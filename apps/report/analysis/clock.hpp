#pragma once

#include "report/time_of_day.hpp"

namespace natlock::app {

/// When a file was last changed, in UTC. Nothing for standard input, a pipe or a device.
std::optional<TimeOfDay> time_changed(const std::string& path);

/// Writes a position in a recording, with the time of day where that is known.
class RecordingClock {
public:
    /// In a recording that plays fast, the time of day runs faster than the position.
    explicit RecordingClock(const std::optional<TimeOfDay>& start, double speed = 1) : start_{start}, speed_{speed} {}

    /// For a sentence: "2:10.0", "23:59:10.0 (2:10.0 in)" or, after the first day, "00:00:10.0 on 2026-03-15 (3:10.0
    /// in)".
    std::string operator()(Seconds position, int decimals = 1) const;
    /// For a headline: "2:10.0" or "23:59:10.0".
    [[nodiscard]] std::string brief(Seconds position, int decimals = 1) const;
    /// "2026-03-14 23:59:10.007", with the zone if there is one. Empty if the time is not known.
    [[nodiscard]] std::string dated(Seconds position, int decimals = 3) const;
    /// The same in ISO 8601, to the millisecond.
    [[nodiscard]] std::string iso(Seconds position) const;

    /// Nothing if the time is not known.
    [[nodiscard]] std::optional<TimeOfDay> at(Seconds position) const;
    [[nodiscard]] bool is_known() const { return start_.has_value(); }

private:
    std::optional<TimeOfDay> start_;
    double speed_;
};

} // namespace natlock::app
