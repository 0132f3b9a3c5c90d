#pragma once

#include <natlock/coder/command.hpp>

#include <optional>

namespace natlock {

/// The four d.c. error signals that go into the coder and come out of the decoder.
/// On A′, R′ and F′, 0 V is logic 1 (idle) and −6 V is logic 0. C′ has a third level, −3 V.
struct ErrorSignals {
    Volts advance; ///< A′
    Volts retard;  ///< R′
    Volts fast;    ///< F′
    Volts colour;  ///< C′

    friend bool operator==(const ErrorSignals&, const ErrorSignals&) = default;
};

/// The voltages that a decoder puts out. The test tone and no tone give those of Normal.
ErrorSignals signals_for(Command command);

/// The command that the voltages stand for, or nothing if they are undefined: a voltage between the bands, or a
/// combination that is not in the table. C′ is ignored during a timing command.
std::optional<Command> command_for(const ErrorSignals& signals);

/// The tone that a coder sends for the voltages: Normal when they are undefined.
inline Command tone_for(const ErrorSignals& signals) {
    return command_for(signals).value_or(Command::normal);
}

} // namespace natlock
