#include "commands/live/reconnect.hpp"

#include "report/terminal.hpp"
#include "report/time_of_day.hpp"

#include <fmt/format.h>

namespace natlock::app {

void add_reconnect_option(CommandLine& command, CardChoice& card) {
    command.add(
        "--reconnect", "If the card or its server goes, wait for it and carry on", "", [&card](const std::string&) {
            card.reconnect = [](Seconds time, const std::string& news) {
                warn(fmt::format("{}, {} into the run: {}", TimeOfDay::now().iso_text(0), clock_text(time), news));
            };
        });
}

} // namespace natlock::app
