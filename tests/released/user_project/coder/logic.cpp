#include <natlock/coder/logic.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    EXPECT(begins_with<ErrorSignals, Volts, Volts, Volts, Volts>(&ErrorSignals::advance, &ErrorSignals::retard,
                                                                 &ErrorSignals::fast, &ErrorSignals::colour));
    function<ErrorSignals(Command)>(&signals_for);
    function<std::optional<Command>(const ErrorSignals&)>(&command_for);
    function<Command(const ErrorSignals&)>(&tone_for);

    EXPECT(signals_for(Command::test) == signals_for(Command::normal));
    EXPECT(signals_for(Command::advance).advance == -6_V && signals_for(Command::advance).retard == 0_V);
    EXPECT(command_for(signals_for(Command::fast_retard)) == Command::fast_retard);
    EXPECT(!command_for({-6_V, -6_V, 0_V, -3_V}) && tone_for({-6_V, -6_V, 0_V, -3_V}) == Command::normal);
}

static const Run run{check};
