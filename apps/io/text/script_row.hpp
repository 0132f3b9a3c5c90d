#pragma once

// Taking one row of a script apart.

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace natlock::app {

struct ScriptRow {
    std::string command; ///< or voltages
    std::string duration;
    std::string channel; ///< empty unless there is such a column
};

/// What a header row says about the rows below it.
struct ScriptColumns {
    char separator = ',';
    std::size_t count = 0;
    std::size_t command = 0;
    std::size_t duration = 0;
    std::optional<std::size_t> unit;
    std::optional<std::size_t> channel;
    /// In place of a command: the column of each voltage, and its letter.
    std::vector<std::pair<std::size_t, char>> voltages;
    std::string default_unit; ///< from a heading such as `duration_ms`
};

/// The row without its comment, and without the separators and quotes that a spreadsheet leaves round an empty one.
std::string_view script_row_content(std::string_view line);

/// Nothing unless the row names a duration column, and a command or voltage column.
std::optional<ScriptColumns> read_script_header(std::string_view row);

/// Splits a row by its header's columns, or else into its words and its number. Throws Failure.
ScriptRow split_script_row(std::string_view row, const std::optional<ScriptColumns>& columns);

} // namespace natlock::app
