#include "commands/input/file_stamp.hpp"

#include "io/system/utf8_path.hpp"
#include "report/time_of_day.hpp"

#include <algorithm>

namespace natlock::app {
namespace {

constexpr Seconds one_day = 24 * 3600_s;
/// Two stamps in whole seconds may be out by this much between them.
constexpr Seconds coarse_stamp_error = 1_s;
/// A recorder may lose this much while it changes files.
constexpr Seconds longest_file_change = 5_s;
/// A longer number in a name is a date or a time, and does not count files.
constexpr std::size_t longest_file_number = 5;

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// From a name whose last digits are a date and a time, with any separators: "line_2026-03-14_23-59-58.wav".
std::optional<TimeOfDay> time_in_name(const std::string& name) {
    constexpr std::size_t date_digits = 8;
    constexpr std::size_t time_digits = 6;
    std::string digits = to_text(to_path(name).stem());
    std::erase_if(digits, [](char c) { return !is_digit(c); });
    if (digits.size() < date_digits + time_digits) {
        return std::nullopt;
    }
    digits.erase(0, digits.size() - date_digits - time_digits);
    const bool in_living_memory = digits.starts_with("19") || digits.starts_with("20");
    return in_living_memory ? TimeOfDay::read(digits.insert(date_digits, "T")) : std::nullopt;
}

/// From the start of one file to the start of the other.
struct StampDifference {
    Seconds time;
    bool to_the_sample = false;
    bool dated = true;
};

std::optional<StampDifference> stamp_difference(const FileStamp& earlier, const FileStamp& later) {
    if (earlier.start && later.start) {
        const BroadcastStart& a = *earlier.start;
        const BroadcastStart& b = *later.start;
        StampDifference difference{to_seconds(b.samples_since_midnight - a.samples_since_midnight, earlier.format.rate),
                                   a.to_the_sample && b.to_the_sample, a.date && b.date};
        if (a.date && b.date) {
            difference.time += one_day * static_cast<double>(
                                             (std::chrono::sys_days{*b.date} - std::chrono::sys_days{*a.date}).count());
        }
        return difference;
    }
    const std::optional<TimeOfDay> a = time_in_name(earlier.name);
    const std::optional<TimeOfDay> b = time_in_name(later.name);
    return a && b ? std::optional{StampDifference{*b - *a}} : std::nullopt;
}

} // namespace

std::optional<SampleCount> stamped_gap(const FileStamp& earlier, const FileStamp& later) {
    const std::optional<StampDifference> difference = stamp_difference(earlier, later);
    if (!difference) {
        return std::nullopt;
    }
    const Hertz rate = earlier.format.rate;
    const SampleCount day = to_samples(one_day, rate);
    const SampleCount error = difference->to_the_sample ? 0 : to_samples(coarse_stamp_error, rate);
    SampleCount gap = to_samples(difference->time, rate) - earlier.frames;
    if (!difference->dated) {
        gap -= day * std::llround(static_cast<double>(gap) / static_cast<double>(day));
    }
    // Some recorders give every file the date on which the recording began.
    return std::abs(gap) <= error || std::abs(gap + day) <= error ? 0 : gap;
}

std::optional<int> numbering_step(const std::string& earlier, const std::string& later) {
    auto start = static_cast<std::size_t>(
        std::mismatch(earlier.begin(), earlier.end(), later.begin(), later.end()).first - earlier.begin());
    while (start > 0 && is_digit(earlier[start - 1])) {
        --start;
    }
    const auto number_in = [start](const std::string& name) {
        return name.substr(start, name.find_first_not_of("0123456789", start) - start);
    };
    const std::string a = number_in(earlier);
    const std::string b = number_in(later);
    if (a.empty() || b.empty() || std::max(a.size(), b.size()) > longest_file_number ||
        earlier.substr(start + a.size()) != later.substr(start + b.size())) {
        return std::nullopt;
    }
    return std::stoi(b) - std::stoi(a);
}

bool evidently_follows(const FileStamp& earlier, const FileStamp& later) {
    if (earlier.format.rate != later.format.rate || earlier.format.channels != later.format.channels) {
        return false;
    }
    if (const std::optional<SampleCount> gap = stamped_gap(earlier, later)) {
        // Files with one stamp are copies, or the tracks of one recording.
        return abs(to_seconds(*gap, earlier.format.rate)) <= longest_file_change && *gap > -earlier.frames;
    }
    return numbering_step(earlier.name, later.name) == 1;
}

} // namespace natlock::app
