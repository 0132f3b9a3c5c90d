#include "report/simulation/formats.hpp"

#include "report/html.hpp"
#include "report/simulation/summary.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

using namespace simulation;

std::string_view name_of(Obstacle obstacle) {
    constexpr std::array<std::string_view, 15> names{"no-syncs",       "no-tone",      "manual",        "cut-away",
                                                     "timed-by-cable", "timing-hunts", "phase-hunts",   "frequency",
                                                     "still-coarse",   "still-fine",   "still-phasing", "not-held",
                                                     "phase-lags",     "unsteady",     "delay"};
    return names.at(static_cast<std::size_t>(obstacle));
}

Json json_of(const Outcome& outcome, std::size_t number) {
    const Observation& end = outcome.end.error;
    const std::optional<Observation>& largest = outcome.largest;
    std::vector<Json::Field> commands;
    for (std::size_t index = 0; index < outcome.received.size(); ++index) {
        commands.emplace_back(natlock::name_of(static_cast<Command>(index)), Json{outcome.received[index], 2});
    }
    const Activity& activity = outcome.end.activity;
    const std::optional<Motion>& motion = outcome.motion;
    return Json::object({{"source", number},
                         {"locked", outcome.lock.has_value()},
                         {"lock_s", Json{outcome.lock, 2}},
                         {"coarse_s", Json{outcome.stages.coarse, 2}},
                         {"timed_s", Json{outcome.stages.timed, 2}},
                         {"phased_s", Json{outcome.stages.phased, 2}},
                         {"max_timing_error_ns", largest ? Json{largest->timing_error / 1_ns, 2} : Json{}},
                         {"max_phase_error_deg", largest ? Json{largest->phase_error, 3} : Json{}},
                         {"reason", outcome.obstacle ? Json{name_of(*outcome.obstacle)} : Json{}},
                         {"hunting", outcome.hunting},
                         {"overruns", outcome.overruns},
                         {"locks_lost", outcome.locks_lost},
                         {"loop_delay_s", Json{outcome.loop_delay, 3}},
                         {"duration_s", Json{outcome.end.time, 2}},
                         {"timing_error_ns", Json{end.timing_error / 1_ns, 2}},
                         {"phase_error_deg", Json{end.phase_error, 3}},
                         {"oscillator_offset_ppb", Json{outcome.end.activity.offset / 1_ppb, 3}},
                         {"commands_s", Json::object(commands)},
                         {"mixing_point", Json::object({{"advanced_ns", Json{activity.mixing_point_moved / 1_ns, 2}},
                                                        {"advanced_deg", Json{activity.mixing_point_turned, 3}},
                                                        {"tuned_ppb", Json{activity.mixing_point_tuned / 1_ppb, 3}}})},
                         {"motion", motion ? Json::object({{"speed_mph", Json{motion->fastest, 3}},
                                                           {"max_phase_error_deg", Json{motion->largest_phase, 3}},
                                                           {"cycles_slipped", motion->cycles_slipped}})
                                           : Json{}}});
}

std::string a_sentence_a_line(std::string text) {
    for (std::size_t stop = 0; (stop = text.find(". ", stop)) != std::string::npos;) {
        text[++stop] = '\n';
    }
    return text;
}

std::vector<Figure> figures_of(const Outcome& outcome) {
    std::vector<Figure> figures;
    const auto add = [&](const char* label, std::optional<Seconds> time) {
        figures.push_back({label, time ? run_time_text(*time) : "not reached"});
    };
    add("Coarse ended", outcome.stages.coarse);
    add("Timed", outcome.stages.timed);
    if (outcome.end.error.phase_error) {
        add("Phased", outcome.stages.phased);
    }
    add("Locked", outcome.lock);
    return figures;
}

void add_charts(HtmlReport& report, const Scenario& scenario, const Outcome& outcome, const LoopTraces& traces) {
    const Axis time = time_axis(outcome.end.time);
    std::vector<Marker> markers;
    if (outcome.lock) {
        markers.push_back({"locked", outcome.lock->value()});
    }
    const auto both_sides = [](const std::string& label, double limit) {
        return std::vector<Limit>{{"±" + label, limit}, {"", -limit}};
    };
    report.chart({.title = "Timing error",
                  .x = time,
                  .y = {.label = "Late", .unit = "ns", .scale = Scale::signed_log},
                  .traces = {{"timing error", traces.timing_ns.points()}},
                  .limits = both_sides(length_text(locked_timing), locked_timing / 1_ns),
                  .markers = markers});
    if (scenario.has_burst()) {
        report.chart(
            {.title = "Subcarrier phase error",
             .x = time,
             .y = {.label = "Late", .unit = "°", .scale = Scale::signed_log},
             .traces = {{"phase error", traces.phase_deg.points()}},
             .limits = both_sides(fmt::format("{}°", scenario.phase_limit().value()), scenario.phase_limit().value()),
             .markers = markers,
             .note = "Until the oscillator is trimmed, the phase slips through whole cycles."});
    }
    report.chart({.title = "Oscillator offset",
                  .x = time,
                  .y = {.label = "Fast", .unit = "ppb", .least_span = 10},
                  .traces = {{"oscillator offset", traces.offset_ppb.points()}},
                  .markers = markers});
    if (scenario.is_natlock()) {
        report.chart({.title = "Commands, as they reach the source",
                      .x = time,
                      .markers = markers,
                      .lanes = command_lanes(traces.commands)});
    }
}

} // namespace

void LoopTraces::add(const Moment& moment) {
    const std::optional<Degrees> phase = moment.error.phase_error;
    timing_ns.add(moment.time, moment.error.timing_error / 1_ns);
    if (last_phase && !phase) {
        phase_deg.add_gap(moment.time);
    }
    if (phase) {
        phase_deg.add(moment.time, phase->value());
    }
    offset_ppb.add(moment.time, moment.activity.offset / 1_ppb);
    if (moment.time > last_time) {
        commands.add(moment.activity.received, last_time, moment.time);
    }
    last_time = moment.time;
    last_phase = phase;
}

std::string simulation_text(const std::string& description, std::span<const SimulatedSource> sources) {
    std::string text = styled(description, Style::bold) + '\n';
    for (std::size_t index = 0; index < sources.size(); ++index) {
        const Summary summary = summary_of(sources[index]);
        if (sources.size() > 1) {
            text += '\n' + styled(fmt::format("Source {}", index + 1), Style::bold) + '\n';
        }
        text += summary.start + (summary.events.empty() ? "\n" : "\n\n");
        for (const Remark& event : summary.events) {
            text += fmt::format("{:>11}  {}\n", run_time_text(event.start.value_or(0_s)), event.text);
        }
        const Style style = summary.status == Status::good  ? Style::green
                            : summary.status == Status::bad ? Style::red
                                                            : Style::yellow;
        text += fmt::format("\n{}\n{}\n", styled(summary.headline + '.', style), a_sentence_a_line(summary.detail));
        for (const std::string& note : summary.notes) {
            text += a_sentence_a_line(note) + '\n';
        }
    }
    return text;
}

std::string simulation_json(std::span<const SimulatedSource> sources) {
    std::string text;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        text += json_of(sources[index].outcome, index + 1).line();
    }
    return text;
}

std::string simulation_html(const std::string& description, std::span<const SimulatedSource> sources,
                            std::span<const LoopTraces> traces) {
    HtmlReport report{"Simulation", description};
    for (std::size_t index = 0; index < sources.size(); ++index) {
        const Outcome& outcome = sources[index].outcome;
        const Summary summary = summary_of(sources[index]);
        if (sources.size() > 1) {
            report.next_part(fmt::format("Source {}", index + 1));
        }
        report.verdict(summary.status, summary.headline, summary.detail);
        report.figures(figures_of(outcome));
        std::vector<Remark> findings{{Status::note, summary.start}};
        for (const Remark& event : summary.events) {
            findings.push_back(
                {event.status, run_time_text(event.start.value_or(0_s)) + ": " + event.text, event.start});
        }
        for (const std::string& note : summary.notes) {
            findings.push_back({Status::note, note});
        }
        report.findings(findings);
        add_charts(report, sources[index].scenario, outcome, traces[index]);
    }
    return report.page();
}

} // namespace natlock::app
