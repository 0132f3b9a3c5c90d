#include "commands/input/input_options.hpp"

#include "report/tuning_warnings.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

std::optional<double> read_speed(const std::string& text) {
    if (lower_case(text) == "auto") {
        return std::nullopt;
    }
    const std::optional<Amount> ratio = read_amount(text);
    if (!ratio || !ratio->unit.empty() || ratio->number < lowest_speed || ratio->number > highest_speed) {
        throw UsageError{fmt::format("'{}' is not a speed: give auto, or a ratio from {} to {}, such as 1.03 for a "
                                     "recording that plays 3% fast",
                                     text, lowest_speed, highest_speed)};
    }
    return ratio->number;
}

TimeOfDay read_start_time(const std::string& text) {
    const std::optional<TimeOfDay> time = TimeOfDay::read(text);
    if (!time) {
        throw UsageError{fmt::format(
            "'{}' is not a date and time: give one such as 2026-03-14T23:59:58 or 2026-03-14T23:59:58+01:00", text)};
    }
    return *time;
}

} // namespace

void InputOptions::add_to(CommandLine& command) {
    command.flag("--join", join, "The files are one recording, in the order given");
    command.add("--start-time",
                "Date and time of the first sample, as 2026-03-14T23:59:58 (default: a Broadcast WAV's)", "TIME",
                [this](const std::string& text) { start_time = read_start_time(text); });
    command.add("--speed", "How much faster than true the recording plays; auto finds it within 4%", "RATIO|auto",
                [this](const std::string& text) { speed = read_speed(text); });
    add_channel_option(command, channel, "The channel to " + command.name + ", from 1 (default all)");
    add_equaliser_option(command, equaliser);
    add_threshold_option(command, decoder.threshold);
    add_look_ahead_option(command, decoder.look_ahead);
}

void InputOptions::check() const {
    const auto from_standard_input = std::count(files.begin(), files.end(), "-");
    if (from_standard_input > 1) {
        throw UsageError{"standard input can be read only once"};
    }
    if (from_standard_input > 0 && equaliser == "-") {
        throw UsageError{"the audio and the equaliser cannot both come from standard input"};
    }
    if (start_time && files.size() > 1 && !join) {
        throw UsageError{"--start-time is that of one recording: give one file, or --join"};
    }
    if (!files.empty()) {
        static_cast<void>(raw.format()); // refuses half a format once, not for each file
    }
}

std::vector<std::string> InputOptions::paths() const {
    std::vector<std::string> all = files;
    all.push_back(equaliser);
    return all;
}

} // namespace natlock::app
