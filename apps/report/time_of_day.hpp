#pragma once

#include <natlock/dsp/units.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

/// A date and a time as a recorder's clock showed them, with that clock's offset from UTC where it is known. The offset
/// never changes, so there is no summer time, and every day has 86 400 seconds.
class TimeOfDay {
public:
    /// `since_midnight` may be negative, or more than a day. `zone` is how far the clock is ahead of UTC.
    TimeOfDay(std::chrono::sys_days day, Seconds since_midnight, std::optional<std::chrono::minutes> zone = {});

    /// Reads ISO 8601: "2026-03-14T23:59:58.25+01:00" or "20260314T235958Z". The seconds and the zone may be left out,
    /// and a space may stand for the T. Gives nothing for other text, or for a date or time that does not exist.
    static std::optional<TimeOfDay> read(std::string_view text);

    /// By this machine's clock, in its own zone.
    static TimeOfDay now();

    /// "2026-03-14T23:59:58.250+01:00". Rounding carries into the date.
    [[nodiscard]] std::string iso_text(int decimals = 3) const;
    /// "2026-03-14": the date in iso_text() with the same decimals.
    [[nodiscard]] std::string date_text(int decimals = 3) const;
    /// "23:59:58.250".
    [[nodiscard]] std::string time_text(int decimals = 3) const;
    /// "+01:00", "Z", or empty.
    [[nodiscard]] std::string zone_text() const;
    /// Rounded down.
    [[nodiscard]] TimeOfDay whole_second() const;
    /// From 0 up to a day.
    [[nodiscard]] Seconds since_midnight() const { return since_midnight_; }

    friend TimeOfDay operator+(const TimeOfDay& time, Seconds later);
    /// Zones count only if both times have one.
    friend Seconds operator-(const TimeOfDay& a, const TimeOfDay& b);

private:
    std::chrono::sys_days day_;
    Seconds since_midnight_;
    std::optional<std::chrono::minutes> zone_;
};

} // namespace natlock::app
