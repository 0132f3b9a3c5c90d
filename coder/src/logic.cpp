#include <natlock/coder/logic.hpp>

namespace natlock {
namespace {

// P.1: the nominal levels, and the band in which each is accepted.
constexpr Volts logic_1 = 0_V;
constexpr Volts logic_0 = -6_V;
constexpr Volts third_level = -3_V;
constexpr Volts logic_1_above = -1.5_V;
constexpr Volts logic_0_below = -4.5_V;
constexpr Volts third_level_low = -3.25_V;
constexpr Volts third_level_high = -2.5_V;

std::optional<Volts> nominal(Volts voltage) {
    if (!std::isfinite(voltage.value())) {
        return std::nullopt;
    }
    if (voltage > logic_1_above) {
        return logic_1;
    }
    if (voltage < logic_0_below) {
        return logic_0;
    }
    if (voltage >= third_level_low && voltage <= third_level_high) {
        return third_level;
    }
    return std::nullopt;
}

} // namespace

ErrorSignals signals_for(Command command) {
    switch (command) {
    case Command::fast_retard:
        return {logic_1, logic_0, logic_0, logic_1};
    case Command::retard:
        return {logic_1, logic_0, logic_1, logic_1};
    case Command::colour_retard:
        return {logic_1, logic_1, logic_1, third_level};
    case Command::colour_advance:
        return {logic_1, logic_1, logic_1, logic_0};
    case Command::advance:
        return {logic_0, logic_1, logic_1, logic_1};
    case Command::fast_advance:
        return {logic_0, logic_1, logic_0, logic_1};
    default:
        return {logic_1, logic_1, logic_1, logic_1};
    }
}

std::optional<Command> command_for(const ErrorSignals& signals) {
    for (const Command command : all_tones) {
        const ErrorSignals row = signals_for(command);
        const bool timing = row.advance == logic_0 || row.retard == logic_0;
        if (nominal(signals.advance) == row.advance && nominal(signals.retard) == row.retard &&
            nominal(signals.fast) == row.fast && (timing || nominal(signals.colour) == row.colour)) {
            return command;
        }
    }
    return std::nullopt;
}

} // namespace natlock
