#include "report/time_of_day.hpp"

#include "io/system/system.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/compile.h>
#include <fmt/format.h>

namespace natlock::app {
namespace {

constexpr int seconds_a_day = 86'400;

/// Takes the fields of a date and time from the front of a text.
class TimeFields {
public:
    explicit TimeFields(std::string_view text) : rest_{text} {}

    /// Takes the next character if it is one of these.
    bool take(std::string_view any_of) {
        const bool found = !rest_.empty() && any_of.find(rest_.front()) != std::string_view::npos;
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }
    [[nodiscard]] bool at_digit() const { return !rest_.empty() && rest_.front() >= '0' && rest_.front() <= '9'; }
    int number(int digits, int largest) {
        int value = 0;
        for (; digits > 0 && at_digit(); --digits) {
            value = 10 * value + (rest_.front() - '0');
            rest_.remove_prefix(1);
        }
        sound_ = sound_ && digits == 0 && value <= largest;
        return value;
    }
    /// The digits after a decimal point.
    double fraction() {
        double place = 0.1;
        double value = place * number(1, 9);
        while (at_digit()) {
            place /= 10;
            value += place * number(1, 9);
        }
        return value;
    }
    /// Every number was whole and in its range, and nothing is left.
    [[nodiscard]] bool complete() const { return sound_ && rest_.empty(); }

private:
    std::string_view rest_;
    bool sound_ = true;
};

std::optional<std::chrono::minutes> read_zone(TimeFields& fields) {
    if (fields.take("Zz")) {
        return std::chrono::minutes{0};
    }
    const int sign = fields.take("+") ? 1 : fields.take("-") ? -1 : 0;
    if (sign == 0) {
        return std::nullopt;
    }
    const int hours = fields.number(2, 23);
    const int minutes = fields.take(":") || fields.at_digit() ? fields.number(2, 59) : 0;
    return std::chrono::minutes{sign * (60 * hours + minutes)};
}

/// A time since midnight as it is printed. The seconds reach a whole day if it rounds up to midnight.
struct RoundedTime {
    RoundedTime(Seconds since_midnight, int decimals) {
        std::int64_t scale = 1;
        for (int place = 0; place < decimals; ++place) {
            scale *= 10;
        }
        const std::int64_t units = std::llround(since_midnight.value() * static_cast<double>(scale));
        seconds = units / scale;
        fraction = units % scale;
    }

    std::int64_t seconds;
    std::int64_t fraction; ///< in units of the last decimal place
};

} // namespace

TimeOfDay::TimeOfDay(std::chrono::sys_days day, Seconds since_midnight, std::optional<std::chrono::minutes> zone)
    : zone_{zone} {
    const double whole_days = std::floor(since_midnight.value() / seconds_a_day);
    day_ = day + std::chrono::days{static_cast<int>(whole_days)};
    since_midnight_ = since_midnight - Seconds{whole_days * seconds_a_day};
}

std::optional<TimeOfDay> TimeOfDay::read(std::string_view text) {
    TimeFields fields{trimmed(text)};
    const std::chrono::year year{fields.number(4, 9999)};
    fields.take("-");
    const std::chrono::month month{static_cast<unsigned>(fields.number(2, 12))};
    fields.take("-");
    const std::chrono::year_month_day date = year / month / fields.number(2, 31);
    if (!date.ok() || !fields.take("Tt ")) {
        return std::nullopt;
    }
    double seconds = 3600 * fields.number(2, 23);
    fields.take(":");
    seconds += 60 * fields.number(2, 59);
    if (fields.take(":") || fields.at_digit()) {
        seconds += fields.number(2, 59);
        seconds += fields.take(".,") ? fields.fraction() : 0;
    }
    const std::optional<std::chrono::minutes> zone = read_zone(fields);
    return fields.complete() ? std::optional{TimeOfDay{date, Seconds{seconds}, zone}} : std::nullopt;
}

TimeOfDay TimeOfDay::now() {
    const std::chrono::minutes zone = local_zone();
    const auto local = std::chrono::system_clock::now() + zone;
    const std::chrono::sys_days day = std::chrono::floor<std::chrono::days>(local);
    return {day, Seconds{std::chrono::duration<double>{local - day}.count()}, zone};
}

std::string TimeOfDay::iso_text(int decimals) const {
    return date_text(decimals) + 'T' + time_text(decimals) + zone_text();
}

std::string TimeOfDay::date_text(int decimals) const {
    const bool rounds_to_next_day = RoundedTime{since_midnight_, decimals}.seconds >= seconds_a_day;
    const std::chrono::year_month_day date{day_ + std::chrono::days{rounds_to_next_day ? 1 : 0}};
    return fmt::format(FMT_COMPILE("{:04}-{:02}-{:02}"), static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::string TimeOfDay::time_text(int decimals) const {
    const RoundedTime time{since_midnight_, decimals};
    const std::string whole = fmt::format(FMT_COMPILE("{:02}:{:02}:{:02}"), time.seconds % seconds_a_day / 3600,
                                          time.seconds / 60 % 60, time.seconds % 60);
    return decimals > 0 ? fmt::format(FMT_COMPILE("{}.{:0{}}"), whole, time.fraction, decimals) : whole;
}

std::string TimeOfDay::zone_text() const {
    if (!zone_) {
        return {};
    }
    const auto minutes = std::chrono::abs(*zone_).count();
    return minutes == 0 ? "Z"
                        : fmt::format("{}{:02}:{:02}", zone_->count() < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

TimeOfDay TimeOfDay::whole_second() const {
    return {day_, Seconds{std::floor(since_midnight_.value())}, zone_};
}

TimeOfDay operator+(const TimeOfDay& time, Seconds later) {
    return {time.day_, time.since_midnight_ + later, time.zone_};
}

Seconds operator-(const TimeOfDay& a, const TimeOfDay& b) {
    const std::chrono::minutes zones = a.zone_ && b.zone_ ? *a.zone_ - *b.zone_ : std::chrono::minutes{0};
    const std::chrono::duration<double> whole = std::chrono::duration<double>{a.day_ - b.day_} - zones;
    return Seconds{whole.count()} + (a.since_midnight_ - b.since_midnight_);
}

} // namespace natlock::app
