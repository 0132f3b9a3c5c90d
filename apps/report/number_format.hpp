#pragma once

// Numbers as they stand in sentences and tables, and sentences as they stand in a terminal.

#include <natlock/dsp/units.hpp>

#include <string>
#include <string_view>

namespace natlock::app {

/// A length of time in its best unit: "18 ns", "1.789 ms", "2.5 s", "3:05".
std::string length_text(Seconds length);
/// With a typographic minus sign, and no negative zero.
std::string number_text(double value, int decimals, bool with_plus = false);
/// "1 hit", "2 hits".
std::string counted(std::int64_t count, std::string_view noun);

/// The columns that UTF-8 text takes, at one for each character.
std::size_t width_of(std::string_view text);
/// Folded at spaces to fit 80 columns, with every line indented and ended.
std::string folded(std::string_view text, std::size_t indent);

} // namespace natlock::app
