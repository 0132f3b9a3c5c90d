#include "report/lineup_report.hpp"

#include "report/analysis/clock.hpp"
#include "report/lineup_changes.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

namespace limits = lineup_limits;

constexpr double lowest_tone_hz = frequency_of(all_tones.front()).value();
constexpr double highest_tone_hz = frequency_of(all_tones.back()).value();
/// The equaliser's own skirts would dwarf the rest of a chart, so its traces stop here.
constexpr Hertz equalised_low = 650_Hz;
constexpr Hertz equalised_high = 2000_Hz;

Status status_of(Verdict verdict) {
    return std::array{Status::good, Status::warning, Status::bad}[static_cast<std::size_t>(verdict)];
}

/// The line followed by its equaliser, with group delay still relative to Normal. Empty if there is no equaliser.
std::vector<ResponsePoint> equalised(const MeasuredLine& line) {
    std::vector<ResponsePoint> points;
    if (const std::optional<EqualiserDesign> design = equaliser_for(line.measurement)) {
        const Equaliser filter{line.sample_rate, *design};
        const Seconds reference = *filter.response(frequency_of(Command::normal)).group_delay;
        for (ResponsePoint point : line.measurement.response) {
            if (point.frequency >= equalised_low && point.frequency <= equalised_high) {
                const ResponsePoint added = filter.response(point.frequency);
                point.gain += added.gain;
                if (point.group_delay) {
                    *point.group_delay += *added.group_delay - reference;
                }
                points.push_back(point);
            }
        }
    }
    return points;
}

using Reading = std::optional<double> (*)(const ResponsePoint&);

std::optional<double> gain_of(const ResponsePoint& point) {
    return point.gain.value();
}

std::optional<double> delay_of(const ResponsePoint& point) {
    return point.group_delay ? std::optional{*point.group_delay / 1_ms} : std::nullopt;
}

std::vector<Point> curve(const std::vector<ResponsePoint>& response, Reading reading, bool tones_only) {
    std::vector<Point> points;
    for (const ResponsePoint& point : response) {
        if (const std::optional<double> value = reading(point); value && (!tones_only || is_tone(point.frequency))) {
            points.push_back({point.frequency.value(), *value});
        }
    }
    return points;
}

/// A window of the allowed spread across the tones, set about the middle of these values.
void add_window(Chart& chart, const std::vector<Point>& tones, double spread, const std::string& label) {
    if (!tones.empty()) {
        const auto range = std::minmax_element(tones.begin(), tones.end(), [](Point a, Point b) { return a.y < b.y; });
        const double middle = (range.first->y + range.second->y) / 2;
        chart.limits.push_back({label, middle + spread / 2, lowest_tone_hz, highest_tone_hz});
        chart.limits.push_back({"", middle - spread / 2, lowest_tone_hz, highest_tone_hz});
    }
}

Chart response_chart(const MeasuredLine& line, const std::vector<ResponsePoint>& after, Reading reading) {
    const std::vector<ResponsePoint>& before = line.measurement.response;
    Chart chart{.x = {"Frequency", "Hz", Scale::log, noise_band_low.value(), noise_band_high.value()},
                .traces = {{"The line", curve(before, reading, false)}},
                .markers = {{"The tones", lowest_tone_hz, highest_tone_hz}}};
    std::vector<Point> tones = curve(before, reading, true);
    if (!after.empty()) {
        chart.traces.push_back({"With the equaliser", curve(after, reading, false)});
    }
    chart.traces.push_back({"Tones", tones, Mark::points});
    if (can_be_compared(line)) {
        if (auto points = curve(line.earlier->result.measurement.response, reading, false); !points.empty()) {
            chart.traces.push_back({"Earlier", std::move(points)});
        }
    }
    return chart;
}

Trace noise_trace(const char* name, const LineMeasurement& line) {
    Trace noise{name, {}, Mark::points};
    for (const ToneMeasurement& tone : line.tones) {
        noise.points.push_back({tone.frequency.value(), tone.signal_to_noise.value()});
    }
    return noise;
}

void add_charts(HtmlReport& report, const MeasuredLine& line) {
    const LineMeasurement& found = line.measurement;
    const std::vector<ResponsePoint> after = equalised(line);

    Chart gain = response_chart(line, after, gain_of);
    gain.title = "Gain";
    gain.y = {.label = "Gain", .unit = "dB", .least_span = 10};
    gain.note =
        fmt::format("Relative to the {:g} dBFS sent. The tones must fit in a window of {:g} dB, between {:g} and "
                    "{:+g} dB.",
                    found.sent_level.value(), limits::level_spread.value(), limits::least_gain.value(),
                    limits::greatest_gain.value());
    const std::string level_label = fmt::format("{:g} dB window", limits::level_spread.value());
    add_window(gain, curve(found.response, gain_of, true), limits::level_spread.value(), level_label);
    if (found.verdict != Verdict::pass) {
        add_window(gain, curve(after, gain_of, true), limits::level_spread.value(), "");
    }
    gain.limits.push_back({"Weakest allowed", limits::least_gain.value()});
    report.chart(gain);

    if (tone_delays(found)) {
        Chart delay = response_chart(line, after, delay_of);
        delay.title = "Group delay";
        delay.y = {.label = "Delay", .unit = "ms", .least_span = 1.5};
        delay.note =
            fmt::format("Relative to Normal. The equaliser adds about {:g} ms as well.", equaliser_latency / 1_ms);
        add_window(delay, curve(found.response, delay_of, true), limits::delay_spread / 1_ms,
                   fmt::format("{:g} ms window", limits::delay_spread / 1_ms));
        delay.shape = Shape::half;
        report.chart(delay);
    }

    std::vector<Trace> noise{noise_trace("Signal to noise", found)};
    if (can_be_compared(line)) {
        noise.push_back(noise_trace("Earlier", line.earlier->result.measurement));
    }
    report.chart({.title = "Signal to noise",
                  .x = {"Frequency", "Hz", Scale::linear, 800, 1800},
                  .y = {.label = "Signal to noise", .unit = "dB", .least_span = 20},
                  .traces = noise,
                  .limits = {{"Least allowed", limits::signal_to_noise.value()}},
                  .shape = Shape::half,
                  .note = "Each tone against the noise from 300 to 3400 Hz."});
}

void add_line(HtmlReport& report, const MeasuredLine& line) {
    const LineMeasurement& found = line.measurement;
    constexpr std::array headlines{"Pass", "Needs the equaliser", "Fail"};
    const LineFinding& first = found.findings.front();
    report.verdict(status_of(found.verdict), headlines[static_cast<std::size_t>(found.verdict)],
                   first.reason + ' ' + first.advice);
    report.figures(lineup_figures(line));
    std::vector<Remark> others;
    for (const LineFinding& finding : std::span{found.findings}.subspan(1)) {
        others.push_back({finding.verdict == Verdict::pass ? Status::note : status_of(finding.verdict),
                          finding.advice == first.advice ? finding.reason : finding.reason + ' ' + finding.advice});
    }
    others.push_back({Status::note, fmt::format("Channel {}: {}.", line.channel, signal_summary(line))});
    if (!found.whole && !found.tones.empty()) {
        others.push_back({Status::bad, "The figures on this page are not to be relied on."});
    }
    report.findings(others);
    if (line.earlier) {
        report.heading(comparison_title(line));
        std::vector<Remark> changes;
        for (const std::string& sentence : comparison_sentences(line)) {
            changes.push_back({Status::note, sentence});
        }
        report.findings(changes);
    }
    if (!found.tones.empty()) {
        add_charts(report, line);
        report.heading("Tones");
        report.table(tone_table(found));
    }
}

std::string page_date(const MeasuredLine& line) {
    if (line.start_time) {
        return measurement_date(line);
    }
    const std::string unknown = "Date of measurement unknown";
    return line.file_changed ? unknown + "; file last changed " + RecordingClock{line.file_changed}.dated(0_s, 0)
                             : unknown;
}

} // namespace

std::string lineup_page(const std::vector<MeasuredLine>& lines) {
    HtmlReport report{"Line-up", lines.front().source, page_date(lines.front())};
    for (const MeasuredLine& line : lines) {
        if (lines.size() > 1) {
            report.next_part(fmt::format("Channel {}", line.channel));
        }
        add_line(report, line);
    }
    return report.page();
}

} // namespace natlock::app
