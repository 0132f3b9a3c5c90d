#include "report/analysis/formats.hpp"

#include "report/analysis/events.hpp"
#include "report/analysis/findings.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

constexpr std::string_view unknown = "—";
/// Shared among the channels. A row takes about 200 bytes.
constexpr std::size_t event_rows_per_page = 5'000;

std::string lock_text(const analysis::SourceReport& source, const RecordingClock& when) {
    return source.lock ? when.brief(*source.lock) : std::string{unknown};
}

std::string reason_text(analysis::Reason reason) {
    std::string words{name_of(reason)};
    std::replace(words.begin(), words.end(), '-', ' ');
    return words;
}

std::string timing_text(const analysis::SourceReport& source) {
    const Seconds timing = source.total.timing;
    return (timing >= 1_ns ? "+" : timing <= -1_ns ? "−" : "") + length_text(abs(timing));
}

std::string drift_text(const analysis::SourceReport& source) {
    const double parts = source.drift ? source.drift->offset / 1_ppb : 0;
    return source.drift ? number_text(parts, std::abs(parts) < 10 ? 2 : 1, true) + " ppb" : std::string{unknown};
}

std::vector<Figure> figures_of(const ChannelRecord& record, const ToneReading& mean, const RecordingClock& when) {
    const analysis::SourceReport& source = record.source;
    return {{"Locked at", lock_text(source, when), source.lock ? "held to the end" : reason_text(source.unknown.lock)},
            {"Timing corrected", timing_text(source), "+ is an advance"},
            {"Drift at the end", drift_text(source), source.drift ? "+ is fast" : reason_text(source.unknown.drift)},
            {"Level", number_text(mean.level.value(), 1) + " dBFS",
             number_text(above(mean.level, line_up_level).value(), 1, true) + " dBm"},
            {"Signal to noise", number_text(mean.signal_to_noise.value(), 1) + " dB", "300 to 3400 Hz"},
            {"Dropouts", std::to_string(record.dropouts.count), counted(record.hits.count, "hit")}};
}

Chart timeline_chart(const ChannelCharts& charts, const Axis& time, const std::vector<Marker>& markers) {
    Chart chart{.title = "Commands", .x = time, .markers = markers, .lanes = command_lanes(charts.commands)};
    chart.lanes.back().is_fault = false; // silence before the first tone is no fault, and dropouts have their own lane
    for (const auto& [name, stretches] :
         {std::pair{"dropout", &charts.dropouts}, {"off-frequency", &charts.off_frequency}, {"hit", &charts.hits}}) {
        if (!stretches->all().empty()) {
            chart.lanes.push_back({name, stretches->all(), true, stretches != &charts.hits});
        }
    }
    return chart;
}

/// A series of corrections, from nothing at the start of the recording to its total at the end.
std::vector<Point> whole_run(const MinMaxSeries& series, double total, Seconds duration) {
    std::vector<Point> points{{0, 0}};
    points.insert(points.end(), series.points().begin(), series.points().end());
    points.push_back({duration.value(), total});
    return points;
}

/// Out of lock, the error is what was corrected between then and the next lock. In lock it is too small to infer, and
/// the steps show drift instead.
Chart timing_chart(const ChannelRecord& record, const Axis& time, const std::vector<Marker>& markers) {
    const analysis::SourceReport& source = record.source;
    const Seconds duration = record.duration;
    const std::vector<Point> corrected = whole_run(record.charts->timing, source.total.timing.value(), duration);
    Trace error{"Error, out of lock"};
    Trace drift{"Drift taken out, in lock"};
    auto next = corrected.begin();
    Seconds from;
    // Each change has a point before it and a point after, so the next point holds the value at the end of a stretch.
    const auto draw = [&](Trace& trace, Seconds to, bool counts_down) {
        const auto end = std::find_if(next, corrected.end() - 1, [to](Point point) { return point.x >= to.value(); });
        const double first = next->y;
        const auto height = [&](double y) { return Seconds{counts_down ? end->y - y : y - first} / 1_ns; };
        if (to > from) {
            trace.points.push_back({from.value(), height(first)});
            std::transform(next, end, std::back_inserter(trace.points), [&](Point point) {
                return Point{point.x, height(point.y)};
            });
            const double last = counts_down ? 0 : trace.points.back().y;
            trace.points.insert(trace.points.end(), {{to.value(), last}, {to.value(), NAN}});
            next = end;
            from = to;
        }
    };
    for (const analysis::Interval& lock : source.locks.listed) {
        draw(error, lock.start, true);
        draw(drift, lock.end, false);
    }
    if (!source.last_lock_open) {
        draw(error, duration, true);
    }
    return {.title = "Inferred timing",
            .x = time,
            .y = {.label = "Early ← → late", .unit = "ns", .scale = Scale::signed_log, .least_span = 200},
            .traces = {error, drift},
            .markers = markers,
            .note = "The error is what the drive unit corrected from then until the next lock, or the end of the "
                    "recording."};
}

void add_charts(HtmlReport& report, const FileRecord& file, const ChannelRecord& record) {
    const ChannelCharts& charts = *record.charts;
    const analysis::Corrections& total = record.source.total;
    const Seconds duration = record.duration;
    Axis time = time_axis(duration);
    time.start_time = file.start_time;
    time.speed = file.speed;
    for (const auto [start, end] : record.gaps.listed) {
        time.gaps.push_back({start, end});
    }
    std::vector<Marker> markers;
    if (record.source.lock) {
        markers.push_back({"locked", record.source.lock->value()});
    }
    report.chart(timeline_chart(charts, time, markers));
    if (record.tone) {
        report.chart(timing_chart(record, time, markers));
    }
    if (!charts.spectrogram.cells.empty()) {
        // Each row is centred on its frequency.
        const double row = charts.spectrogram.row_height;
        report.chart({.title = "Spectrogram",
                      .x = time,
                      .y = {"Frequency", "Hz", Scale::linear, -row / 2,
                            row * (static_cast<double>(charts.spectrogram.rows) - 0.5)},
                      .raster = charts.spectrogram,
                      .note = fmt::format("Each column stands for {}.{}",
                                          fault_length(charts.spectrogram.column_length.value_or(0_s)),
                                          record.dropouts.count + record.off_frequency.count == 0
                                              ? ""
                                              : " Zoom in for a close-up of a fault. Hatching covers a column that is "
                                                "too coarse to show one.")});
    }
    if (!record.tone) {
        return;
    }
    report.chart({.title = "Level and noise",
                  .x = time,
                  .y = {.label = "Level", .unit = "dBFS", .least_span = 10},
                  .traces = {{"Tone", charts.level.points()}, {"Noise, 300 to 3400 Hz", charts.noise.points()}}});
    report.chart({.title = "Tone frequency",
                  .x = time,
                  .y = {"Offset", "Hz"},
                  .traces = {{"Offset", charts.frequency_offset.points()}},
                  .limits = {{"±1 Hz", 1}, {"", -1}}});
    if (!charts.phase.points().empty()) {
        report.chart({.title = "Subcarrier phase corrected",
                      .x = time,
                      .y = {.label = "Advance", .unit = "°", .least_span = 10},
                      .traces = {{"Phase", whole_run(charts.phase, total.phase.value(), duration), Mark::steps}},
                      .markers = markers});
    }
    if (!charts.oscillator.points().empty() && record.source.tuned != false) {
        report.chart(
            {.title = "Oscillator correction",
             .x = time,
             .y = {.label = "Trim", .unit = "ppb", .least_span = 10},
             .traces = {{"Trim", whole_run(charts.oscillator, total.oscillator / 1_ppb, duration), Mark::steps}},
             .markers = markers});
    }
}

std::int64_t fault_count(const ChannelRecord& record) {
    return record.dropouts.count + record.off_frequency.count + record.hits.count;
}

void add_events(HtmlReport& report, const ChannelRecord& record, const RecordingClock& clock, std::size_t most_rows) {
    const std::int64_t faults = fault_count(record);
    if (faults + record.gaps.count == 0) {
        return;
    }
    const Table table = event_table(record, clock, most_rows);
    const std::int64_t listed = std::ssize(table.rows) - std::ssize(record.gaps.listed);
    report.heading(record.gaps.count == 0 ? "Faults on the line" : "Faults on the line, and gaps in the recording");
    if (listed < faults || std::ssize(record.gaps.listed) < record.gaps.count) {
        report.paragraph(fmt::format("The page has room for {} of the {}: the first of each kind. To list them all, "
                                     "run natlock analyse with --format csv.",
                                     listed, counted(faults, "fault")));
    }
    report.table(table);
}

/// From the start of the earliest recording to the end of the latest.
std::string date_of(const std::vector<FileRecord>& files) {
    std::optional<TimeOfDay> first;
    std::optional<TimeOfDay> last;
    std::int64_t undated = 0;
    for (const FileRecord& file : files) {
        if (!file.start_time) {
            ++undated;
            continue;
        }
        const TimeOfDay end = *file.start_time + file.duration * file.speed;
        first = first && *first - *file.start_time < 0_s ? first : file.start_time;
        last = last && *last - end > 0_s ? *last : end;
    }
    if (first && last) {
        return fmt::format("Recorded {} to {}{}", RecordingClock{first}.dated(0_s, 0),
                           RecordingClock{last}.dated(0_s, 0),
                           undated == 0 ? "" : fmt::format("; {} undated", counted(undated, "file")));
    }
    return files.size() == 1 && files.front().file_changed
               ? "Date of recording unknown; file last changed " +
                     RecordingClock{files.front().file_changed}.dated(0_s, 0)
               : "Date of recording unknown";
}

void add_channel(HtmlReport& report, const FileRecord& file, const ChannelRecord& record, std::size_t event_rows) {
    const RecordingClock when{file.start_time, file.speed};
    const Conclusion verdict = verdict_of(record, when);
    report.verdict(verdict.status, verdict.headline,
                   fmt::format("{}{}{}.", verdict.detail, verdict.detail.empty() ? "" : ". ", description_of(file)));
    if (const std::optional<ToneReading> mean = record.all_tones.mean()) {
        report.figures(figures_of(record, *mean, when));
    }
    std::vector<Remark> findings = findings_of(record, when);
    for (const std::string& warning : file.warnings) {
        findings.push_back({Status::warning, warning});
    }
    report.findings(findings);
    add_charts(report, file, record);
    if (record.tone) {
        report.heading("Time in each command");
        report.table(command_table(record));
    }
    add_events(report, record, when, event_rows);
}

void add_overview(HtmlReport& report, const std::vector<FileRecord>& files, const std::vector<std::string>& failures) {
    Table table{{"File", "Channel", "Verdict", "Timing corrected", "Drift", "Line"}};
    Status worst = failures.empty() ? Status::good : Status::bad;
    std::int64_t with_faults = 0;
    for (const FileRecord& file : files) {
        for (const ChannelRecord& record : file.channels) {
            const Conclusion verdict = verdict_of(record, RecordingClock{file.start_time, file.speed});
            worst = std::max(worst, verdict.status);
            with_faults += verdict.status == Status::good ? 0 : 1;
            table.rows.push_back({{file.name, std::to_string(record.channel), verdict.headline,
                                   record.tone ? timing_text(record.source) : std::string{unknown},
                                   drift_text(record.source), verdict.detail},
                                  verdict.status});
        }
    }
    const std::string channels = counted(std::ssize(table.rows), "channel");
    report.verdict(worst,
                   with_faults == 0
                       ? channels + ", with no faults"
                       : fmt::format("{} of {} need{} attention", with_faults, channels, with_faults == 1 ? "s" : ""),
                   failures.empty() ? "" : counted(std::ssize(failures), "file") + " could not be read.");
    std::vector<Remark> findings;
    std::transform(failures.begin(), failures.end(), std::back_inserter(findings), [](const std::string& failure) {
        return Remark{Status::bad, failure};
    });
    report.findings(findings);
    report.table(table);
}

} // namespace

std::string analysis_page(const std::vector<FileRecord>& files, const std::vector<std::string>& failures) {
    const std::int64_t count = std::ssize(files) + std::ssize(failures);
    HtmlReport report{"Control line analysis", count == 1 ? files.front().name : counted(count, "recording"),
                      date_of(files)};
    const bool several = count > 1 || files.front().channels.size() > 1;
    if (several) {
        add_overview(report, files, failures);
    }
    std::size_t with_faults = 0;
    for (const FileRecord& file : files) {
        for (const ChannelRecord& record : file.channels) {
            with_faults += fault_count(record) > 0 ? 1 : 0;
        }
    }
    for (const FileRecord& file : files) {
        for (const ChannelRecord& record : file.channels) {
            if (several) {
                report.next_part(file.format.channels == 1 ? file.name
                                                           : fmt::format("{}, channel {}", file.name, record.channel));
            }
            add_channel(report, file, record, event_rows_per_page / std::max<std::size_t>(with_faults, 1));
        }
    }
    return report.page();
}

} // namespace natlock::app
