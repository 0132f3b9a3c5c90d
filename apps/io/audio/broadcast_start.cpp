#include "io/audio/broadcast_start.hpp"

#include "io/audio/bytes.hpp"

#include <charconv>
#include <cmath>

namespace natlock::app {
namespace {

constexpr std::size_t originator_at = 256;
constexpr std::size_t origination_date_at = 320; // yyyy-mm-dd, with any separators
constexpr std::size_t origination_time_at = 330; // hh:mm:ss, likewise
constexpr std::size_t time_reference_at = 338;
constexpr std::size_t bext_bytes = 602; // with no coding history
constexpr int bext_version = 1;         // the last without loudness figures
constexpr std::int64_t day_seconds = 86'400;
/// A recorder stamps the origination a little before or after the first sample, so midnight may fall between them.
constexpr std::int64_t stamp_slack_seconds = 600;

std::optional<unsigned> digits_at(std::string_view bytes, std::size_t offset, std::size_t width) {
    const std::string_view text = bytes.substr(offset, width);
    unsigned number = 0;
    const bool whole = std::from_chars(text.data(), text.data() + width, number).ptr == text.data() + width;
    return whole ? std::optional{number} : std::nullopt;
}

std::optional<std::chrono::year_month_day> origination_date(std::string_view bext) {
    const std::chrono::year_month_day date{
        std::chrono::year{static_cast<int>(digits_at(bext, origination_date_at, 4).value_or(0))},
        std::chrono::month{digits_at(bext, origination_date_at + 5, 2).value_or(0)},
        std::chrono::day{digits_at(bext, origination_date_at + 8, 2).value_or(0)}};
    return date.ok() && date.year() > std::chrono::year{0} ? std::optional{date} : std::nullopt;
}

std::optional<std::int64_t> origination_seconds(std::string_view bext) {
    const unsigned hour = digits_at(bext, origination_time_at, 2).value_or(24);
    const unsigned minute = digits_at(bext, origination_time_at + 3, 2).value_or(60);
    const unsigned second = digits_at(bext, origination_time_at + 6, 2).value_or(60);
    return hour < 24 && minute < 60 && second < 60 ? std::optional<std::int64_t>{(hour * 60 + minute) * 60 + second}
                                                   : std::nullopt;
}

} // namespace

std::optional<BroadcastStart> read_broadcast_start(std::string_view bext, Hertz rate) {
    const std::int64_t per_second = std::llround(rate.value());
    if (bext.size() < time_reference_at + 8 || per_second < 1) {
        return std::nullopt;
    }
    std::optional<std::chrono::year_month_day> date = origination_date(bext);
    const std::optional<std::int64_t> stamp = origination_seconds(bext);
    const std::int64_t per_day = day_seconds * per_second;
    const auto reference = static_cast<std::int64_t>(number_at(bext, time_reference_at, 8));

    // A reference of 0 has not been set, and one of more than a year is no time of day.
    if (reference <= 0 || reference > 366 * per_day) {
        const bool blank = !stamp || (*stamp == 0 && !date);
        return blank ? std::nullopt : std::optional{BroadcastStart{date, *stamp * per_second, false}};
    }
    // Some recorders count on past midnight.
    const SampleCount since_midnight = reference % per_day;
    std::int64_t days_later = reference / per_day;
    for (const std::int64_t days : {-1, 0, 1}) {
        if (stamp && std::abs(days * day_seconds + since_midnight / per_second - *stamp) <= stamp_slack_seconds) {
            days_later = days;
        }
    }
    if (date) {
        date = std::chrono::sys_days{*date} + std::chrono::days{days_later};
    }
    return BroadcastStart{date, since_midnight, true};
}

std::string make_broadcast_start(const TimeOfDay& start, Hertz rate) {
    // The middle of the nearest sample, so that one which rounds up to midnight has the new date.
    const TimeOfDay middle = start + to_seconds(1, rate) / 2;
    const auto reference = static_cast<SampleCount>(middle.since_midnight() * rate);
    std::string body = "Starts at " + start.iso_text();
    body.resize(originator_at);
    body += "natlock";
    body.resize(origination_date_at);
    body += middle.whole_second().date_text(0) + middle.whole_second().time_text(0);
    body += field(reference, 8) + field(bext_version, 2);
    body.resize(bext_bytes);
    return body;
}

} // namespace natlock::app
