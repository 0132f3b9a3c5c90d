#include "report/analysis/events.hpp"

#include "report/analysis/close_ups.hpp"
#include "report/analysis/findings.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace natlock::app {
namespace {

using analysis::Fault;
using analysis::FaultKind;

/// A fault is known only when it ends, so this many are held back to be put in order of their starts.
constexpr std::size_t events_held = 10'000;

/// The measurements that mean something for a kind of event.
struct EventFigures {
    std::optional<double> level_dbfs{};
    std::optional<double> frequency_hz{};
    std::optional<double> phase_deg{};
    std::optional<double> gain_db{};
};

EventFigures figures_of(const LineEvent& event) {
    const Fault& fault = event.fault;
    if (event.type != LineEvent::Type::fault) {
        return {};
    }
    if (fault.kind == FaultKind::phase_hit || fault.kind == FaultKind::gain_hit) {
        return {.phase_deg = fault.phase.value(), .gain_db = fault.gain.value()};
    }
    return {fault.level.value(),
            fault.kind == FaultKind::off_frequency ? std::optional{fault.frequency.value()} : std::nullopt};
}

std::string_view kind_of(const LineEvent& event) {
    constexpr std::array<std::string_view, 5> faults{"dropout", "off-frequency", "click", "phase-hit", "gain-hit"};
    return event.type == LineEvent::Type::not_recorded ? "not-recorded"
           : event.type == LineEvent::Type::no_tone    ? "no-tone"
                                                       : faults.at(static_cast<std::size_t>(event.fault.kind));
}

std::string detail_of(const LineEvent& event) {
    const Fault& fault = event.fault;
    if (event.type != LineEvent::Type::fault) {
        return {};
    }
    const std::string level = number_text(fault.level.value(), 0) + " dBFS";
    switch (fault.kind) {
    case FaultKind::dropout:
        return (fault.level > faintest_drawn ? level + " left" : "silence") +
               (fault.ridden_through ? "; ridden through" : "");
    case FaultKind::off_frequency:
        return fmt::format("{:.1f} Hz at {}; {}", fault.frequency.value(), level,
                           fault.ridden_through ? "accepted" : "ignored");
    case FaultKind::phase_hit:
        return number_text(fault.phase.value(), 0, true) + "°";
    case FaultKind::gain_hit:
        return number_text(fault.gain.value(), 1, true) + " dB";
    case FaultKind::click:
        break;
    }
    return level;
}

void sort_by_time(std::vector<LineEvent>& events) {
    std::stable_sort(events.begin(), events.end(), [](const LineEvent& a, const LineEvent& b) {
        return std::tie(a.fault.start, a.channel) < std::tie(b.fault.start, b.channel);
    });
}

/// A spreadsheet takes some first letters for a formula. With "./" before them the path names the same file.
std::string csv_path(const std::string& name) {
    const std::string path = (name.find_first_of("=+-@") == 0 ? "./" : "") + printable(name);
    if (path.find_first_of("\",; ") == std::string::npos) {
        return path;
    }
    std::string quoted = "\"";
    for (const char letter : path) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + '"';
}

std::string csv_row(const LineEvent& event, const std::string& path, const RecordingClock& clock) {
    const auto cell = [](std::optional<double> value, int decimals) {
        return value && std::isfinite(*value) ? fixed_text(*value, decimals) : std::string{};
    };
    const Fault& fault = event.fault;
    const EventFigures figures = figures_of(event);
    return fmt::format("{},{},{},{},{},{},{},{},{},{},{}\n", path, event.channel, cell(fault.start.value(), 4),
                       cell(fault.duration.value(), 4), kind_of(event), cell(figures.level_dbfs, 1),
                       cell(figures.frequency_hz, 1), cell(figures.phase_deg, 0), cell(figures.gain_db, 1),
                       event.type == LineEvent::Type::fault ? fmt::to_string(fault.ridden_through) : "",
                       clock.iso(fault.start));
}

std::string label_row(const LineEvent& event, const std::string& prefix, const RecordingClock& clock) {
    const Fault& fault = event.fault;
    return fmt::format("{}\t{}\t{}{}{}\n", fixed_text(fault.start.value(), 6),
                       fixed_text((fault.start + fault.duration).value(), 6), prefix, kind_of(event),
                       clock.is_known() ? " at " + clock.iso(fault.start) : "");
}

} // namespace

Table event_table(const ChannelRecord& record, const RecordingClock& clock, std::size_t most_rows) {
    // The rarest kind goes first, and leaves what it does not need to the others.
    std::array logs{&record.dropouts, &record.off_frequency, &record.hits};
    std::stable_sort(logs.begin(), logs.end(), [](const auto* a, const auto* b) { return a->count < b->count; });
    std::vector<LineEvent> events;
    std::size_t kinds_left = logs.size();
    for (const analysis::FaultLog* log : logs) {
        const std::size_t share = (most_rows - events.size()) / kinds_left--;
        for (const Fault& fault : std::span{log->listed}.first(std::min(share, log->listed.size()))) {
            events.push_back({.fault = fault});
        }
    }
    for (const auto [start, end] : record.gaps.listed) {
        events.push_back({.type = LineEvent::Type::not_recorded, .fault = {.start = start, .duration = end - start}});
    }
    sort_by_time(events);

    Table table{{"Position", "Length", "Event", "Measured"}};
    if (clock.is_known()) {
        table.columns.insert(table.columns.begin(), "Time");
    }
    for (const LineEvent& event : events) {
        const Fault& fault = event.fault;
        std::vector<std::string> cells{clock_text(fault.start), fault_length(fault.duration),
                                       std::string{kind_of(event)}, detail_of(event)};
        if (clock.is_known()) {
            cells.insert(cells.begin(), clock.dated(fault.start));
        }
        table.rows.push_back({.cells = cells, .start = fault.start, .length = fault.duration});
    }
    return table;
}

void EventPrinter::relieve(std::size_t file_index, FileRecord& file) {
    if (file.events.size() < 2 * events_held) {
        return;
    }
    std::unique_lock lock{mutex_};
    turn_changed_.wait(lock, [&] { return turn_ == file_index || stopped_; });
    if (!stopped_) {
        print_earliest(file, file.events.size() - events_held);
    }
}

void EventPrinter::start_turn(std::size_t file_index) {
    const std::scoped_lock lock{mutex_};
    turn_ = file_index;
    turn_changed_.notify_all();
}

void EventPrinter::finish(FileRecord& file) {
    const std::scoped_lock lock{mutex_};
    print_earliest(file, file.events.size());
    file.events.shrink_to_fit();
}

void EventPrinter::stop() {
    const std::scoped_lock lock{mutex_};
    stopped_ = true;
    turn_changed_.notify_all();
}

void EventPrinter::print_earliest(FileRecord& file, std::size_t count) {
    if (format_ == EventFormat::csv && !std::exchange(header_printed_, true)) {
        print("file,channel,start_s,duration_s,kind,level_dbfs,frequency_hz,phase_deg,gain_db,ridden_through,time\n");
    }
    sort_by_time(file.events);
    const RecordingClock clock{file.start_time, file.speed};
    const std::string path = csv_path(file.name);
    const std::string name = several_files_ ? printable(file.name) + ": " : "";
    for (const LineEvent& event : std::span{file.events}.first(count)) {
        print(format_ == EventFormat::csv
                  ? csv_row(event, path, clock)
                  : label_row(event, file.format.channels > 1 ? fmt::format("{}{}: ", name, event.channel) : name,
                              clock));
    }
    file.events.erase(file.events.begin(), file.events.begin() + static_cast<std::ptrdiff_t>(count));
}

} // namespace natlock::app
