#pragma once

// Numbers and times, to text and from it. None of this depends on the locale.

#include <natlock/dsp/units.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace natlock {

/// In ASCII, with no negative zero. It is quick enough for a row of output for every picture.
std::string fixed_text(double value, int decimals, bool with_plus = false);
/// For people: with a typographic minus sign, and no sign on zero.
std::string number_text(double value, int decimals, bool with_plus = false);
/// A position or a length: "12.345 s", "3:05.120", "1:02:03.400".
std::string clock_text(Seconds time, int decimals = 3);
/// A length of time in its best unit: "18 ns", "1.789 ms", "2.5 s", "3:05".
std::string length_text(Seconds length);
/// "1 hit", "2 hits".
std::string counted(std::int64_t count, std::string_view noun);

/// A number and whatever follows it, such as `40 ms`.
struct Amount {
    double number = 0;
    std::string unit; ///< in lower case, without surrounding space
};

/// Reads a finite number with a decimal point or comma, and a typographic minus sign too.
std::optional<Amount> read_amount(std::string_view text);

/// The length of a unit of time given in lower case: `s`, `ms`, `us`, `ns`, `min`, `h`, or their full names.
std::optional<Seconds> time_unit(std::string_view unit);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

} // namespace natlock
