#include "commands/live/outage_alarm.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <utility>

namespace natlock::app {

OutageAlarm::OutageAlarm(const std::vector<int>& channels, Hertz rate, const RecordingClock& clock)
    : rate_{rate}, clock_{clock} {
    for (const int channel : channels) {
        lines_.emplace_back().channel = channel + 1;
    }
}

void OutageAlarm::add(std::size_t index, const ToneChange& change) {
    Line& line = lines_[index];
    const bool has_tone = change.command != Command::no_tone;
    if (std::exchange(line.has_tone, has_tone) == has_tone) {
        return;
    }
    const std::string time = clock_.iso(to_seconds(change.start_sample, rate_));
    if (!has_tone) {
        line.lost_at = change.start_sample;
        warn(fmt::format("channel {}: no tone: it was lost at {}", line.channel, time));
    } else if (const std::optional<SampleCount> lost_at = std::exchange(line.lost_at, std::nullopt)) {
        inform(fmt::format("channel {}: the tone is back at {}, after {}", line.channel, time,
                           clock_text(to_seconds(change.start_sample - *lost_at, rate_))));
    } else if (line.without_tone >= to_samples(patience, rate_)) {
        inform(fmt::format("channel {}: a tone is heard from {}", line.channel, time));
    }
    has_spoken_or_heard_ = true;
}

void OutageAlarm::update(std::size_t index, Command command, std::size_t samples) {
    Line& line = lines_[index];
    line.without_tone = command == Command::no_tone ? line.without_tone + static_cast<SampleCount>(samples) : 0;
    if (line.without_tone < to_samples(patience, rate_)) {
        return;
    }
    if (std::exchange(line.has_tone, false)) {
        warn(fmt::format("channel {}: no tone: it was lost while the card was away", line.channel));
    } else if (!std::exchange(has_spoken_or_heard_, true)) {
        warn(fmt::format("{}no tone since the start at {}",
                         lines_.size() == 1 ? fmt::format("channel {}: ", line.channel) : "", clock_.iso(0_s)));
    }
}

} // namespace natlock::app
