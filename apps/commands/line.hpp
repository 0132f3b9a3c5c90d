#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

void add_line_command(CommandLine& program);

} // namespace natlock::app
