#include "report/video_report.hpp"

#include "report/html.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

using video::Comparison;
using video::Lamps;

std::optional<Degrees> phase_error(const Comparison& comparison) {
    return comparison.error ? comparison.error->phase_error : std::nullopt;
}

/// To a nanosecond or better, whatever the unit.
std::string timing_text(const Comparison& comparison) {
    if (!comparison.error) {
        return "not measured";
    }
    const Seconds size = abs(comparison.error->timing_error);
    const std::string amount = size < 1_us   ? fmt::format("{:.1f} ns", size / 1_ns)
                               : size < 1_ms ? fmt::format("{:.3f} µs", size / 1_us)
                                             : fmt::format("{:.6f} ms", size / 1_ms);
    return size < 0.05_ns ? amount : amount + (comparison.error->timing_error > 0_s ? " late" : " early");
}

std::string phase_text(const Comparison& comparison) {
    const std::optional<Degrees> phase = phase_error(comparison);
    if (!phase) {
        return "not measured";
    }
    return fmt::format("{:.1f}°{}", abs(*phase).value(),
                       abs(*phase) < 0.05_deg ? ""
                       : *phase > 0_deg       ? " late"
                                              : " early");
}

/// Only 625-line colour has a swing to lose.
bool lacks_swing(const video::Reading& signal) {
    return signal.burst && signal.timing && signal.timing->standard->colour &&
           signal.timing->standard->colour->v_switch && !signal.burst->second_picture;
}

std::string swing_text(const video::Reading& signal) {
    return signal.burst->reverses ? "no PAL swing (it reverses on each line, as with R−Y alone)"
                                  : "no PAL swing (it stays on one axis, as with B−Y alone)";
}

std::string signal_text(const SourceResult& result) {
    if (!result.remote.timing) {
        return result.remote.sync > 0_V ? "line syncs only" : "no syncs";
    }
    std::string text = fmt::format("{}, syncs {:.3f} V, jitter {:.1f} ns, ", result.remote.timing->standard->name,
                                   result.remote.sync.value(), result.remote.timing->jitter / 1_ns);
    if (!result.remote.burst) {
        return text + "no burst";
    }
    return text + fmt::format("burst {:.3f} V{}", result.remote.burst->amplitude.value(),
                              lacks_swing(result.remote) ? ", no PAL swing" : "");
}

std::string_view verdict_text(const Lamps& lamps) {
    return lamps.synchronous() ? "synchronous" : "not synchronous";
}

Status status_of(const Lamps& lamps) {
    return !lamps.pulses ? Status::warning : lamps.synchronous() ? Status::good : Status::bad;
}

std::string reason_text(const SourceResult& result) {
    const Lamps& lamps = result.comparison.lamps;
    if (!lamps.pulses) {
        return result.remote.sync > 0_V ? "its syncs are too small, which counts as no input"
                                        : "it has no syncs to disturb the mixer";
    }
    if (!result.comparison.error) {
        return !result.remote.timing ? "its field syncs are missing or unsteady"
               : result.local.timing && result.local.timing->standard != result.remote.timing->standard
                   ? fmt::format("the local video is {}", result.local.timing->standard->name)
                   : "the local video has lost its syncs";
    }
    if (!lamps.timed) {
        return "its syncs are not timed";
    }
    if (lamps.synchronous()) {
        return lamps.colour ? "timed and phased colour" : "timed monochrome";
    }
    if (lacks_swing(result.remote) && (!lacks_swing(result.local) || result.remote.burst->reverses)) {
        return "its burst has " + swing_text(result.remote);
    }
    if (lacks_swing(result.local) && (!lacks_swing(result.remote) || result.local.burst->reverses)) {
        return "the local burst has " + swing_text(result.local);
    }
    return !phase_error(result.comparison)                                   ? "the local video has no burst"
           : abs(result.comparison.error->timing_error) > picture_period / 2 ? "its PAL sequence is wrong"
                                                                             : "its burst is not phased";
}

std::array<std::pair<std::string, bool>, 4> named(const Lamps& lamps) {
    return {{{"Pulses", lamps.pulses}, {"Timed", lamps.timed}, {"Colour", lamps.colour}, {"Phased", lamps.phased}}};
}

/// The two signals' traces. `delay` moves the source's to the right.
std::vector<Trace> both(const SourceResult& result, std::vector<video::Display::Point> video::Display::*part,
                        Seconds x_unit, Seconds delay) {
    std::vector<Trace> traces{{"local"}, {"source"}};
    for (const video::Display::Point& point : result.local_display.*part) {
        traces[0].points.push_back({point.x / x_unit.value(), point.y});
    }
    for (const video::Display::Point& point : result.remote_display.*part) {
        traces[1].points.push_back({(point.x + delay.value()) / x_unit.value(), point.y});
    }
    std::erase_if(traces, [](const Trace& trace) { return trace.points.empty(); });
    return traces;
}

Chart edge_chart(const SourceResult& result) {
    const std::optional<Observation>& error = result.comparison.error;
    const bool fits = error && abs(error->timing_error) < 1_us;
    return {.title = "Sync edge",
            .x = {"Time", "ns", Scale::linear, -1200, 1200},
            .y = {"Level", "V", Scale::linear},
            .traces = both(result, &video::Display::edge, 1_ns, fits ? error->timing_error : 0_s),
            .markers = {{"dead space", -ComparatorLimits{}.fine / 1_ns, ComparatorLimits{}.fine / 1_ns}},
            .shape = Shape::half,
            .note = fits ? "The edges are as far apart as the timing error."
                         : "The signals are not within 1 µs, so each edge is drawn at zero."};
}

Chart vectorscope(const SourceResult& result) {
    Trace targets{"75% bars", {}, Mark::targets, {"Yl", "Cy", "G", "Mg", "R", "B", "burst"}};
    for (const video::Display::Point& point : result.remote_display.targets) {
        targets.points.push_back({point.x, point.y});
    }
    targets.labels.resize(targets.points.size());
    Chart chart{.title = "Vectorscope",
                .x = {"U", "V", Scale::linear, -0.4, 0.4},
                .y = {"V", "V"},
                .traces = both(result, &video::Display::vectors, 1_s, 0_s),
                .shape = Shape::square,
                .note = "Locked to the local burst, if there is one. A late source is turned clockwise."};
    chart.traces.push_back(std::move(targets));
    return chart;
}

void add_source(HtmlReport& report, const SourceResult& result) {
    const Comparison& comparison = result.comparison;
    const Lamps& lamps = comparison.lamps;
    report.verdict(status_of(lamps), lamps.synchronous() ? "Synchronous" : "Not synchronous",
                   result.name + ": " + reason_text(result) + ".");
    report.figures({{"Timing error", timing_text(comparison),
                     comparison.error ? fmt::format("over {} fields", comparison.fields) : ""},
                    {"Burst phase error", phase_text(comparison)},
                    {"Command", std::string{name_of(comparison.command)},
                     fmt::format("{:.0f} Hz", frequency_of(comparison.command).value())}});
    std::vector<Figure> shown;
    for (const auto& [lamp, lit] : named(lamps)) {
        shown.push_back({lamp + " lamp", lit ? "● lit" : "○ dark"});
    }
    report.figures(shown);
    report.paragraph(fmt::format("The picture that ends at {}: {}.", clock_text(result.end), signal_text(result)));

    if (!result.remote.timing) {
        return;
    }
    report.chart(edge_chart(result));
    if (result.remote.burst) {
        report.chart({.title = "Colour burst",
                      .x = {"Time after the sync edge", "µs"},
                      .y = {"Level", "V"},
                      .traces = both(result, &video::Display::burst, 1_us, 0_s),
                      .shape = Shape::half,
                      .note = "Each is moved by whole cycles to its own sync, so the shift is the phase error."});
        report.chart(vectorscope(result));
    }
    const auto history = [&](const std::string& title, const Axis& y, const MinMaxSeries& series, double limit,
                             Shape shape) {
        report.chart({.title = title,
                      .x = time_axis(result.recorded),
                      .y = y,
                      .traces = {{title, series.points()}},
                      .limits = {{"dead space", limit}, {"", -limit}},
                      .shape = shape});
    };
    if (result.remote.burst) {
        history("Burst phase error", {.label = "Late", .unit = "°", .least_span = 6}, result.phase_deg,
                ComparatorLimits{}.colour.value(), Shape::half);
    }
    history("Timing error", {"Late", "ns", Scale::signed_log}, result.timing_ns, ComparatorLimits{}.fine / 1_ns,
            result.remote.burst ? Shape::wide : Shape::half);
    report.chart({.title = "Commands", .x = time_axis(result.recorded), .lanes = command_lanes(result.commands)});
}

} // namespace

void SourceResult::record(const Comparison& picture, Seconds picture_end) {
    const Seconds middle = picture_end - picture_period / 2;
    const std::optional<Degrees> phase = phase_error(picture);
    picture.error ? timing_ns.add(middle, picture.error->timing_error / 1_ns) : timing_ns.add_gap(middle);
    phase ? phase_deg.add(middle, phase->value()) : phase_deg.add_gap(middle);
    commands.add(picture.command, recorded, picture_end);
    recorded = picture_end;
}

std::string video_text(const std::vector<SourceResult>& results) {
    std::string text;
    for (const SourceResult& result : results) {
        const Comparison& comparison = result.comparison;
        std::string lamps;
        for (const auto& [lamp, lit] : named(comparison.lamps)) {
            lamps += "  " + (lit ? styled("● " + lamp, Style::green) : styled("○ " + lamp, Style::dim));
        }
        text += fmt::format(
            "{}{}\n  signal   {}\n  timing   {}{}\n  phase    {}\n  command  {}\n  lamps  {}\n  verdict  {}: {}\n",
            text.empty() ? "" : "\n", styled(printable(result.name), Style::bold), signal_text(result),
            timing_text(comparison), comparison.error ? fmt::format(", over {} fields", comparison.fields) : "",
            phase_text(comparison), name_of(comparison.command), lamps,
            styled(verdict_text(comparison.lamps), comparison.lamps.synchronous() ? Style::green : Style::red),
            reason_text(result));
    }
    return text;
}

std::string video_json(const std::vector<SourceResult>& results) {
    std::string text;
    for (const SourceResult& result : results) {
        const Comparison& comparison = result.comparison;
        const std::optional<Observation>& error = comparison.error;
        const std::optional<video::SyncReading>& timing = result.remote.timing;
        text += Json::object({{"file", result.name},
                              {"timing_error_ns", error ? Json{error->timing_error / 1_ns, 2} : Json{}},
                              {"phase_error_deg", Json{phase_error(comparison), 2}},
                              {"command", name_of(comparison.command)},
                              {"pulses", comparison.lamps.pulses},
                              {"timed", comparison.lamps.timed},
                              {"colour", comparison.lamps.colour},
                              {"phased", comparison.lamps.phased},
                              {"synchronous", comparison.lamps.synchronous()},
                              {"lines", timing ? Json{timing->standard->lines} : Json{}},
                              {"fields", error ? Json{comparison.fields} : Json{}},
                              {"sync_db", Json{comparison.sync_level, 2}},
                              {"burst_db", Json{comparison.burst_level, 2}},
                              {"jitter_ns", timing ? Json{timing->jitter / 1_ns, 2} : Json{}},
                              {"time_s", Json{result.end - picture_period / 2, 6}},
                              {"pal_swing", lacks_swing(result.remote)                                   ? Json{false}
                                            : result.remote.burst && result.remote.burst->second_picture ? Json{true}
                                                                                                         : Json{}},
                              {"reason", reason_text(result)}})
                    .line();
    }
    return text;
}

std::string video_html(const std::string& local_name, const std::vector<SourceResult>& results) {
    HtmlReport report{"Video comparison",
                      (results.size() == 1 ? results[0].name : counted(std::ssize(results), "source")) + " against " +
                          local_name};
    if (results.size() > 1) {
        Table summary{{"Source", "Timing error", "Burst phase error", "Command", "Verdict"}};
        for (const SourceResult& result : results) {
            const Comparison& comparison = result.comparison;
            summary.rows.push_back(
                {{result.name, timing_text(comparison), phase_text(comparison),
                  std::string{name_of(comparison.command)}, std::string{verdict_text(comparison.lamps)}},
                 status_of(comparison.lamps)});
        }
        report.table(summary);
    }
    for (const SourceResult& result : results) {
        if (results.size() > 1) {
            report.next_part(result.name);
        }
        add_source(report, result);
    }
    return report.page();
}

} // namespace natlock::app
