#pragma once

#include <natlock/dsp/units.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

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

} // namespace natlock::app
