#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

void add_lineup_command(CommandLine& program);

} // namespace natlock::app
