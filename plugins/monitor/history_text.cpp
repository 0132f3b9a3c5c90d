#include "monitor/history_text.hpp"

#include <natlock/internal/number_text.hpp>

#include <juce_core/juce_core.h>

#include <fmt/format.h>

namespace natlock::plugins {
namespace {

juce::Time local_time(Monitor::Clock::time_point time) {
    return juce::Time{std::chrono::duration_cast<std::chrono::milliseconds>(time.time_since_epoch()).count()};
}

/// JUCE's own ISO 8601 takes its decimal point from the host's locale.
std::string iso_text(Monitor::Clock::time_point time) {
    const juce::Time local = local_time(time);
    return fmt::format("{:04}-{:02}-{:02}T{}{}", local.getYear(), local.getMonth() + 1, local.getDayOfMonth(),
                       time_of_day_text(time), local.getUTCOffsetString(true).toStdString());
}

} // namespace

std::string time_of_day_text(Monitor::Clock::time_point time) {
    const juce::Time local = local_time(time);
    return fmt::format("{:02}:{:02}:{:02}.{:03}", local.getHours(), local.getMinutes(), local.getSeconds(),
                       local.getMilliseconds());
}

std::string history_csv(const Monitor::Record& record) {
    std::string text = "time,start_s,duration_s,command\n";
    for (std::size_t index = 0; index < record.history.size(); ++index) {
        const Monitor::Entry& entry = record.history[index];
        const Seconds end = index + 1 < record.history.size() ? record.history[index + 1].start : record.now;
        text += fmt::format("{},{},{},{}\n", iso_text(entry.time), fixed_text(entry.start.value(), 3),
                            entry.command ? fixed_text((end - entry.start).value(), 3) : "", entry.name());
    }
    return text;
}

} // namespace natlock::plugins
