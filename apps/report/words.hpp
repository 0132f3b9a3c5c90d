#pragma once

// Numbers as they stand in sentences and tables.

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

} // namespace natlock::app
