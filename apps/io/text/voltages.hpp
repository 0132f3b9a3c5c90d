#pragma once

// The coder's inputs as people write them: A'=-6 F'=-6. The primes and a unit V may be left out.

#include <natlock/coder/logic.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

/// The inputs, in the order of ErrorSignals.
inline constexpr std::string_view voltage_letters = "ARFC";

/// The place in voltage_letters of a name such as `A'` or `c`.
std::optional<std::size_t> voltage_named(std::string_view name);

/// How much of the start of a text is voltages: 0 if it starts with none. If a duration is to follow, the comma in
/// `C=-3,2s` comes before it, and is no decimal comma.
std::size_t voltages_length(std::string_view text, bool duration_follows);

struct CodedVoltages {
    Command tone = Command::normal;
    std::optional<std::string> doubt; ///< why the voltages may not be what was meant
};

/// The tone that a coder sends for them. An input that is not named is at 0 V. Throws Failure.
CodedVoltages read_voltages(std::string_view text);

} // namespace natlock::app
