#include "report/analysis/clock.hpp"

#include "io/system/utf8_path.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

namespace natlock::app {

std::optional<TimeOfDay> time_changed(const std::string& path) {
    using namespace std::chrono;
    std::error_code error;
    const auto changed = std::filesystem::last_write_time(to_path(path), error);
    if (error || path == "-" || !std::filesystem::is_regular_file(to_path(path), error)) {
        return std::nullopt;
    }
    const auto second = floor<seconds>(file_clock::to_sys(changed));
    const sys_days day = floor<days>(second);
    return TimeOfDay{day, Seconds{static_cast<double>((second - day).count())}, minutes{0}};
}

std::string RecordingClock::operator()(Seconds position, int decimals) const {
    if (!start_) {
        return clock_text(position, decimals);
    }
    const std::string date = (*start_ + position * speed_).date_text(decimals);
    return fmt::format("{}{} ({} in)", brief(position, decimals), date == start_->date_text() ? "" : " on " + date,
                       clock_text(position, decimals));
}

std::string RecordingClock::brief(Seconds position, int decimals) const {
    return start_ ? (*start_ + position * speed_).time_text(decimals) : clock_text(position, decimals);
}

std::string RecordingClock::dated(Seconds position, int decimals) const {
    if (!start_) {
        return {};
    }
    const TimeOfDay time = *start_ + position * speed_;
    return fmt::format("{} {}{}", time.date_text(decimals), time.time_text(decimals), time.zone_text());
}

std::optional<TimeOfDay> RecordingClock::at(Seconds position) const {
    return start_ ? std::optional{*start_ + position * speed_} : std::nullopt;
}

std::string RecordingClock::iso(Seconds position) const {
    return start_ ? (*start_ + position * speed_).iso_text() : std::string{};
}

} // namespace natlock::app
