#pragma once

#include "report/time_of_day.hpp"

namespace natlock::app {

/// When a file was last changed, in UTC. Nothing for standard input, a pipe or a device.
std::optional<TimeOfDay> time_changed(const std::string& path);

/// Writes a position in a recording, with the time of day where that is known.
class RecordingClock {
public:
    explicit RecordingClock(const std::optional<TimeOfDay>& start) : start_{start} {}

    /// For a sentence: "2:10.0", "23:59:10.0 (2:10.0 in)" or, after the first day, "00:00:10.0 on 2026-03-15 (3:10.0
    /// in)".
    std::string operator()(Seconds position, int decimals = 1) const;
    /// For a headline: "2:10.0" or "23:59:10.0".
    [[nodiscard]] std::string brief(Seconds position, int decimals = 1) const;
    /// "2026-03-14 23:59:10.007", with the zone if there is one. Empty if the time is not known.
    [[nodiscard]] std::string dated(Seconds position, int decimals = 3) const;
    /// The same in ISO 8601, to the millisecond.
    [[nodiscard]] std::string iso(Seconds position) const;

    [[nodiscard]] bool is_known() const { return start_.has_value(); }

private:
    std::optional<TimeOfDay> start_;
};

} // namespace natlock::app
