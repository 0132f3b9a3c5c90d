#include "io/text/script_row.hpp"

#include "io/errors.hpp"
#include "io/text/voltages.hpp"

#include <natlock/internal/number_text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace natlock::app {
namespace {

constexpr std::string_view padding = " \t,;|:=\"'";
constexpr std::string_view digits = "0123456789";

bool one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

std::string_view unpadded(std::string_view text) {
    const std::size_t first = text.find_first_not_of(padding);
    return first == std::string_view::npos ? std::string_view{}
                                           : text.substr(first, text.find_last_not_of(padding) - first + 1);
}

std::vector<std::string> cells_of(std::string_view row, char separator) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char c : separator == ' ' ? trimmed(row) : row) {
        if (c == '"') {
            quoted = !quoted;
        } else if (c != separator || quoted) {
            cells.back() += c;
        } else if (separator != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) {
        cell = std::string{unpadded(cell)};
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

/// The first and last words of a heading such as `Duration (ms)`.
std::pair<std::string, std::string> outer_words(const std::string& heading) {
    constexpr std::string_view breaks = " _-/()[].";
    std::string text = lower_case(heading);
    text.erase(std::min(text.find_last_not_of(breaks) + 1, text.size()));
    text.erase(0, text.find_first_not_of(breaks));
    return {text.substr(0, text.find_first_of(breaks)), text.substr(text.find_last_of(breaks) + 1)};
}

bool is_unit(std::string_view word) {
    return time_unit(word) || one_of(word, {"samples", "pictures", "frames"});
}

std::optional<ScriptColumns> read_headings(std::string_view row, char separator) {
    const std::vector<std::string> headings = cells_of(row, separator);
    ScriptColumns columns;
    columns.separator = separator;
    columns.count = headings.size();
    std::optional<std::size_t> command;
    int best_duration = 0;
    for (std::size_t i = 0; i < headings.size(); ++i) {
        const auto [first, last] = outer_words(headings[i]);
        const int duration = one_of(first, {"duration", "length", "dur"}) ? 2
                             : is_unit(first) || first == "time"          ? 1
                                                                          : 0;
        if (one_of(last, {"command", "cmd"}) || (!command && one_of(last, {"tone", "name"}))) {
            command = i;
        } else if (duration > best_duration) {
            best_duration = duration;
            columns.duration = i;
            columns.default_unit = is_unit(last) ? last : "";
        } else if (one_of(first, {"unit", "units"})) {
            columns.unit = i;
        } else if (const std::optional<std::size_t> input = voltage_named(first)) {
            columns.voltages.emplace_back(i, voltage_letters[*input]);
        } else if (first == "channel") {
            columns.channel = i;
        } else if (separator == ' ' && best_duration > 0 && i == columns.duration + 1 && is_unit(last)) {
            columns.default_unit = last;
        }
    }
    columns.command = command.value_or(0);
    // The `a` in a title such as "A length of tape" names no column.
    const std::size_t known = columns.voltages.size() + 1 + (columns.unit ? 1 : 0) + (columns.channel ? 1 : 0);
    if (command || (separator == ' ' && known != columns.count)) {
        columns.voltages.clear();
    }
    return (command || !columns.voltages.empty()) && best_duration > 0 ? std::optional{columns} : std::nullopt;
}

ScriptRow split_freely(std::string_view row) {
    row = unpadded(row);
    if (const std::size_t length = voltages_length(row, true); length > 0) {
        return {std::string{row.substr(0, length)}, std::string{unpadded(row.substr(length))}, {}};
    }
    if (const std::size_t equals = row.find('='); equals != std::string_view::npos && row.find_first_of(digits) == 0) {
        // The duration comes first: `2s C=-3`.
        const std::size_t start = row.find_last_of(" \t,;|\"", row.find_last_not_of(' ', equals - 1));
        if (start != std::string_view::npos && voltages_length(row.substr(start), false) > 0) {
            return {std::string{unpadded(row.substr(start))}, std::string{unpadded(row.substr(0, start))}, {}};
        }
    }
    std::size_t number = std::min(row.find_first_of(digits), row.size());
    number -= number > 0 && number < row.size() && row[number - 1] == '.' ? 1U : 0U;
    // A sign belongs to the number, but a dash with a space after it is only punctuation.
    for (const std::string_view sign : {"-", "+", "−"}) {
        number -= number < row.size() && row.substr(0, number).ends_with(sign) ? sign.size() : 0;
    }
    const std::size_t unit = std::min(row.find_last_of(digits), row.size() - 1) + 1;
    if (number > 0) {
        const std::string_view amount = row.substr(number, std::max(unit, number) - number);
        return {std::string{unpadded(row.substr(0, number))},
                fmt::format("{}{}", amount, amount.empty() ? "" : unpadded(row.substr(unit))),
                {}};
    }
    // The duration comes first: `40ms advance`.
    const std::string_view words = unpadded(row.substr(unit));
    const std::string_view word = words.substr(0, words.find_first_of(padding));
    const std::size_t unit_length = is_unit(lower_case(word)) ? word.size() : 0;
    return {std::string{unpadded(words.substr(unit_length))},
            fmt::format("{}{}", row.substr(0, unit), words.substr(0, unit_length)),
            {}};
}

} // namespace

std::string_view script_row_content(std::string_view line) {
    // A spreadsheet's error is no comment, or its row would be lost without a word.
    const std::string_view comment = line.substr(std::min(line.find('#'), line.size()));
    if (!one_of(comment.substr(0, comment.find_first_of(padding)),
                {"#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"})) {
        line.remove_suffix(comment.size());
    }
    const bool is_blank_or_rule = line.find_first_not_of(std::string{padding} + "-_") == std::string_view::npos;
    return is_blank_or_rule ? std::string_view{} : line;
}

std::optional<ScriptColumns> read_script_header(std::string_view row) {
    for (const char separator : {'\t', ';', ',', '|', ' '}) {
        if (auto columns = read_headings(row, separator)) {
            return columns;
        }
    }
    return std::nullopt;
}

ScriptRow split_script_row(std::string_view row, const std::optional<ScriptColumns>& columns) {
    // Two columns need no counting, which lets their rows be typed freely.
    if (!columns ||
        (columns->voltages.empty() && (columns->count == 2 || (columns->separator == ' ' && !columns->channel)))) {
        return split_freely(row);
    }
    std::vector<std::string> cells = cells_of(row, columns->separator);
    if (cells.size() > columns->count) {
        throw Failure{fmt::format(
            "it has {} columns and the header has {}; a decimal comma needs quotes, or semicolons between columns",
            cells.size(), columns->count)};
    }
    cells.resize(columns->count);
    std::string command = columns->voltages.empty() ? cells[columns->command] : "";
    for (const auto& [column, letter] : columns->voltages) {
        command += fmt::format("{}={} ", letter, cells[column].empty() ? "0" : cells[column]);
    }
    return {command, cells[columns->duration] + (columns->unit ? cells[*columns->unit] : ""),
            columns->channel ? cells[*columns->channel] : ""};
}

} // namespace natlock::app
