#include "report/lineup_report.hpp"

#include "report/analysis/clock.hpp"
#include "report/lineup_changes.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

using Signal = LineMeasurement::Signal;

std::optional<double> in_ms(std::optional<Seconds> time) {
    return time ? std::optional{*time / 1_ms} : std::nullopt;
}

std::optional<Seconds> start_of(const MeasuredLine& line) {
    const std::optional<SampleCount>& start = line.measurement.start_sample;
    return start ? std::optional{to_seconds(*start, line.sample_rate)} : std::nullopt;
}

Json time_json(const MeasuredLine& line, Seconds position) {
    return line.start_time ? Json{RecordingClock{line.start_time}.iso(position)} : Json{};
}

Json comparison_json(const MeasuredLine& line) {
    const SavedLineup& earlier = line.earlier->result;
    const std::optional<TimeOfDay> time = TimeOfDay::read(earlier.time);
    const auto change_json = [](const LineChange& change) {
        return Json::object({{"figure", change.figure},
                             {"before", {change.before, 3}},
                             {"now", {change.now, 3}},
                             {"text", change.text}});
    };
    return Json::object(
        {{"file", line.earlier->file},
         {"channel", earlier.channel},
         {"time", time ? Json{time->iso_text()} : Json{}},
         {"verdict", name_of(earlier.measurement.verdict)},
         {"changed", has_changed(line)},
         {"changes", can_be_compared(line) ? Json::array(changed_figures(line), change_json) : Json{}}});
}

Json json_of(const MeasuredLine& line) {
    const LineMeasurement& found = line.measurement;
    std::vector<Json> tones;
    for (const ToneMeasurement& tone : found.tones) {
        tones.push_back(Json::object({{"command", name_of(tone.command)},
                                      {"frequency_hz", {tone.frequency, 3}},
                                      {"level_dbfs", {tone.level, 3}},
                                      {"snr_db", {tone.signal_to_noise, 1}},
                                      {"hum_db", {tone.hum, 1}},
                                      {"distortion_db", {tone.distortion, 1}}}));
    }
    std::vector<Json> response;
    for (const ResponsePoint& point : found.response) {
        response.push_back(Json::object({{"frequency_hz", {point.frequency, 3}},
                                         {"gain_db", {point.gain, 3}},
                                         {"group_delay_ms", {in_ms(point.group_delay), 3}}}));
    }
    std::vector<Json> findings;
    for (const LineFinding& finding : found.findings) {
        findings.push_back(Json::object({{"verdict", name_of(finding.verdict)},
                                         {"cause", finding.cause},
                                         {"reason", finding.reason},
                                         {"advice", finding.advice}}));
    }
    constexpr std::array signal_names{"none", "switched-tones", "sequence"};
    return Json::object({{"file", line.source},
                         {"channel", line.channel},
                         {"verdict", name_of(found.verdict)},
                         {"reason", found.findings.front().reason},
                         {"advice", found.findings.front().advice},
                         {"findings", findings},
                         {"signal", signal_names[static_cast<std::size_t>(found.signal)]},
                         {"whole", found.whole},
                         {"start_s", {start_of(line), 6}},
                         {"round_trip_s", {line.round_trip, 6}},
                         {"clock_ppm", found.clock_offset ? Json{*found.clock_offset / 1_ppm, 2} : Json{}},
                         {"shift_hz", {found.shift, 3}},
                         {"tones", tones},
                         {"response", response},
                         {"start_time", time_json(line, 0_s)},
                         {"time", time_json(line, start_of(line).value_or(0_s))},
                         {"against", line.earlier ? comparison_json(line) : Json{}}});
}

/// Each heading is set on two lines, with its unit below.
std::string tone_table_text(const Table& table) {
    const auto row_text = [](const std::vector<std::string>& cells) {
        std::string text = fmt::format("{:<14}", cells.front());
        for (std::size_t i = 1; i < cells.size(); ++i) {
            text += fmt::format("{:>{}}", cells[i], i == 1 || i + 1 == cells.size() ? 11 : 7);
        }
        return text;
    };
    std::vector<std::string> names;
    std::vector<std::string> units;
    for (const std::string& column : table.columns) {
        const std::size_t comma = column.find(", ");
        names.push_back(column.substr(0, comma));
        units.push_back(comma == std::string::npos ? "" : column.substr(comma + 2));
    }
    std::string text = styled(row_text(names), Style::bold) + '\n' + styled(row_text(units), Style::dim) + '\n';
    for (const Table::Row& row : table.rows) {
        text += row_text(row.cells) + '\n';
    }
    return text;
}

std::string response_text(const LineMeasurement& found) {
    constexpr std::array shown{300_Hz, 500_Hz, 800_Hz, 1000_Hz, 1500_Hz, 2000_Hz, 2500_Hz, 3000_Hz, 3400_Hz};
    std::string frequencies = "Response, Hz  ";
    std::string gains = "Gain, dB      ";
    std::string delays = "Delay, ms     ";
    bool any = false;
    for (const ResponsePoint& point : found.response) {
        if (point.group_delay && std::find(shown.begin(), shown.end(), point.frequency) != shown.end()) {
            frequencies += fmt::format("{:>7}", std::lround(point.frequency.value()));
            gains += fmt::format("{:>7}", fixed_text(point.gain.value(), 1, true));
            delays += fmt::format("{:>7}", fixed_text(*point.group_delay / 1_ms, 2, true));
            any = true;
        }
    }
    return any ? fmt::format("\n{}\n{}\n{}\n", styled(frequencies, Style::bold), gains, delays) : "";
}

std::string text_of(const MeasuredLine& line) {
    const LineMeasurement& found = line.measurement;
    constexpr std::array colours{Style::green, Style::yellow, Style::red};
    std::string text = fmt::format("{}, channel {}: {}\n{}\nVerdict: {}\n", printable(line.source), line.channel,
                                   signal_summary(line), line.start_time ? measurement_date(line) + '\n' : "",
                                   styled(name_of(found.verdict), colours[static_cast<std::size_t>(found.verdict)]));
    for (std::size_t i = 0; i < found.findings.size(); ++i) {
        const LineFinding& finding = found.findings[i];
        const bool said_next = i + 1 < found.findings.size() && found.findings[i + 1].advice == finding.advice;
        text += folded(finding.reason, 2) + (said_next ? "" : folded(finding.advice, 2));
    }
    if (found.tones.empty()) {
        return text;
    }
    text += found.whole ? "\n" : "\nThese figures are not to be relied on.\n\n";
    text += tone_table_text(tone_table(found)) + response_text(found) + '\n';
    for (const Figure& figure : lineup_figures(line)) {
        text += fmt::format("{:<20}{:>11}   {}\n", figure.label, figure.value, styled(figure.note, Style::dim));
    }
    return text;
}

std::string comparison_text(const MeasuredLine& line) {
    if (!line.earlier) {
        return "";
    }
    std::string text = '\n' + styled(printable(comparison_title(line)), Style::bold) + '\n';
    for (const std::string& sentence : comparison_sentences(line)) {
        text += folded(printable(sentence), 2);
    }
    return text;
}

} // namespace

bool is_tone(Hertz frequency) {
    return std::any_of(all_tones.begin(), all_tones.end(),
                       [&](Command tone) { return frequency_of(tone) == frequency; });
}

std::string measurement_date(const MeasuredLine& line) {
    return line.start_time ? "Measured " + RecordingClock{line.start_time}.dated(start_of(line).value_or(0_s), 0) : "";
}

std::string signal_summary(const MeasuredLine& line) {
    if (line.measurement.signal != Signal::sequence) {
        return line.measurement.signal == Signal::none ? "nothing to measure" : "tones switched by hand";
    }
    const std::optional<Seconds> start = start_of(line);
    return start > -1_ms ? "line-up sequence at " + clock_text(std::max(*start, 0_s)) : "part of a line-up sequence";
}

std::vector<Figure> lineup_figures(const MeasuredLine& line) {
    const LineMeasurement& found = line.measurement;
    std::vector<Figure> figures;
    if (found.tones.size() == tone_count) {
        figures.push_back({"Level spread", fmt::format("{:.2f} dB", level_spread(found)->value()),
                           fmt::format("limit {:g} dB", lineup_limits::level_spread.value())});
    }
    if (const std::optional<Seconds> spread = delay_spread(found)) {
        figures.push_back({"Group-delay spread", fmt::format("{:.2f} ms", *spread / 1_ms),
                           fmt::format("limit {:g} ms", lineup_limits::delay_spread / 1_ms)});
    }
    if (found.clock_offset && found.shift) {
        figures.push_back(
            {"Clock offset", fixed_text(*found.clock_offset / 1_ppm, 1, true) + " ppm", "between the two ends"});
        figures.push_back({"Carrier shift", fixed_text(found.shift->value(), 2, true) + " Hz", "added by the circuit"});
    }
    if (line.round_trip) {
        figures.push_back({"Round trip", fmt::format("{:.2f} ms", *line.round_trip / 1_ms),
                           fmt::format("{} the {:g} ms that the 1971 loop allows",
                                       *line.round_trip > picture_period ? "over" : "within", picture_period / 1_ms)});
    }
    return figures;
}

Table tone_table(const LineMeasurement& measurement) {
    Table table{{"Tone", "Frequency, Hz", "Error, Hz", "Level, dBFS", "Gain, dB", "Delay, ms", "S/N, dB", "Hum, dB",
                 "Distortion, dB"}};
    const auto delays = tone_delays(measurement);
    const auto relative = [](std::optional<Decibels> level) {
        return level ? fmt::format("{:.1f}", level->value()) : "-";
    };
    for (const ToneMeasurement& tone : measurement.tones) {
        table.rows.push_back({{std::string{name_of(tone.command)}, fmt::format("{:.2f}", tone.frequency.value()),
                               fixed_text((tone.frequency - frequency_of(tone.command)).value(), 2, true),
                               fmt::format("{:.2f}", tone.level.value()),
                               fixed_text(above(tone.level, measurement.sent_level).value(), 2, true),
                               delays ? fixed_text((*delays)[index_of(tone.command)] / 1_ms, 2, true) : "-",
                               relative(tone.signal_to_noise), relative(tone.hum), relative(tone.distortion)}});
    }
    return table;
}

void name_options(std::vector<LineFinding>& findings) {
    for (LineFinding& finding : findings) {
        if (finding.verdict == Verdict::needs_equaliser) {
            const std::size_t stop = finding.advice.rfind(". ");
            finding.advice.erase(stop == std::string::npos ? 0 : stop + 2);
            finding.advice += "Save an equaliser with --save-eq, and give it to the decoder with --eq.";
        }
    }
}

std::string lineup_text(const std::vector<MeasuredLine>& lines, bool json) {
    std::string text;
    for (const MeasuredLine& line : lines) {
        text += json ? json_of(line).line() : (text.empty() ? "" : "\n") + text_of(line) + comparison_text(line);
    }
    return text;
}

} // namespace natlock::app
