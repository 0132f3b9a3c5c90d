#include "io/text/lineup_result.hpp"

#include "io/errors.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <sstream>

namespace natlock::app {
namespace {

using ParsedJson = nlohmann::json;

/// No figure of a real result comes near this, and within it none of our arithmetic overflows.
constexpr double greatest_figure = 1e6;
/// Frequencies are written to a thousandth of a hertz.
constexpr Hertz frequency_rounding = 0.01_Hz;

/// Null if it is not there.
const ParsedJson& field(const ParsedJson& object, const char* name) {
    static const ParsedJson missing;
    const auto found = object.find(name);
    return found == object.end() ? missing : *found;
}

Failure bad_field(const char* name, const char* expected) {
    return Failure{fmt::format("\"{}\" must be {}", name, expected)};
}

template <class Value>
Value figure(const ParsedJson& object, const char* name, Value unit = Value{1}) {
    const ParsedJson& value = field(object, name);
    if (!value.is_number() || std::abs(value.get<double>()) > greatest_figure) {
        throw bad_field(name, "a number, of at most a million");
    }
    return unit * value.get<double>();
}

template <class Value>
std::optional<Value> optional_figure(const ParsedJson& object, const char* name, Value unit = Value{1}) {
    return field(object, name).is_null() ? std::nullopt : std::optional{figure(object, name, unit)};
}

/// Empty if it is not there.
std::string text_field(const ParsedJson& object, const char* name) {
    const ParsedJson& value = field(object, name);
    if (!value.is_string() && !value.is_null()) {
        throw bad_field(name, "text");
    }
    return value.is_string() ? std::string{trimmed(value.get_ref<const std::string&>())} : "";
}

const ParsedJson& list_field(const ParsedJson& object, const char* name) {
    const ParsedJson& value = field(object, name);
    if (!value.is_array()) {
        throw bad_field(name, "a list");
    }
    return value;
}

Verdict verdict_of(const ParsedJson& result) {
    for (const Verdict verdict : {Verdict::pass, Verdict::needs_equaliser, Verdict::fail}) {
        if (lower_case(text_field(result, "verdict")) == name_of(verdict)) {
            return verdict;
        }
    }
    throw Failure{field(result, "format") == "natlock-equaliser"
                      ? "it is an equaliser file"
                      : "it has no \"verdict\" of pass, needs-equaliser or fail"};
}

std::vector<ToneMeasurement> tones_of(const ParsedJson& result) {
    std::vector<ToneMeasurement> tones;
    for (const ParsedJson& row : list_field(result, "tones")) {
        const std::optional<Command> tone = command_named(text_field(row, "command"));
        if (!tone || tone == Command::no_tone) {
            throw bad_field("command", "the name of a tone");
        }
        tones.push_back({*tone, figure<Hertz>(row, "frequency_hz"), figure<Dbfs>(row, "level_dbfs"),
                         figure<Decibels>(row, "snr_db"), optional_figure<Decibels>(row, "hum_db"),
                         optional_figure<Decibels>(row, "distortion_db")});
    }
    std::sort(tones.begin(), tones.end(),
              [](const auto& a, const auto& b) { return index_of(a.command) < index_of(b.command); });
    return tones;
}

std::vector<ResponsePoint> response_of(const ParsedJson& result) {
    std::vector<ResponsePoint> points;
    for (const ParsedJson& row : list_field(result, "response")) {
        auto frequency = figure<Hertz>(row, "frequency_hz");
        if (frequency < noise_band_low || frequency > noise_band_high) {
            throw bad_field("frequency_hz", "from 300 to 3400 in the response");
        }
        for (const Command tone : all_tones) {
            frequency = abs(frequency - frequency_of(tone)) < frequency_rounding ? frequency_of(tone) : frequency;
        }
        points.push_back({frequency, figure<Decibels>(row, "gain_db"), optional_figure(row, "group_delay_ms", 1_ms)});
    }
    std::sort(points.begin(), points.end(), [](const auto& a, const auto& b) { return a.frequency < b.frequency; });
    return points;
}

void check_whole(const LineMeasurement& line) {
    for (const Command tone : all_tones) {
        if (std::count_if(line.tones.begin(), line.tones.end(), [&](const auto& row) { return row.command == tone; }) !=
                1 ||
            std::count_if(line.response.begin(), line.response.end(),
                          [&](const auto& point) { return point.frequency == frequency_of(tone); }) != 1) {
            throw Failure{fmt::format(R"({} must be in "tones" and in "response", once each)", name_of(tone))};
        }
    }
}

SavedLineup saved_lineup(const ParsedJson& result) {
    SavedLineup saved;
    LineMeasurement& line = saved.measurement;
    line.verdict = verdict_of(result);
    const ParsedJson& findings = list_field(result, "findings");
    line.findings.push_back({line.verdict, findings.empty() ? "" : text_field(findings.front(), "cause"), "", ""});
    if (!field(result, "whole").is_boolean()) {
        throw bad_field("whole", "true or false");
    }
    line.whole = field(result, "whole").get<bool>();
    line.tones = tones_of(result);
    line.response = response_of(result);
    line.clock_offset = optional_figure(result, "clock_ppm", 1_ppm);
    line.shift = optional_figure<Hertz>(result, "shift_hz");
    if (line.whole) {
        check_whole(line);
    }
    saved.channel = static_cast<int>(figure<double>(result, "channel"));
    saved.time = text_field(result, "time");
    saved.round_trip = optional_figure<Seconds>(result, "round_trip_s");
    return saved;
}

} // namespace

std::vector<SavedLineup> parse_lineup_results(std::string_view text) {
    std::vector<SavedLineup> results;
    std::istringstream stream{std::string{text}};
    while (!(stream >> std::ws).eof()) {
        const auto start = static_cast<std::size_t>(stream.tellg());
        ParsedJson value;
        try {
            stream >> value;
        } catch (const ParsedJson::parse_error& error) {
            const std::string_view before = text.substr(0, start + error.byte - 1);
            throw Failure{fmt::format("it is not valid JSON: line {}, column {}",
                                      1 + std::count(before.begin(), before.end(), '\n'),
                                      before.size() - before.rfind('\n'))};
        } catch (const ParsedJson::exception&) {
            throw Failure{"it holds a number that is too large"};
        }
        if (value.is_array()) {
            std::transform(value.cbegin(), value.cend(), std::back_inserter(results), saved_lineup);
        } else {
            results.push_back(saved_lineup(value));
        }
    }
    if (results.empty()) {
        throw Failure{"it is empty"};
    }
    return results;
}

} // namespace natlock::app
