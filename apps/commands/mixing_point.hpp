#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

void add_mixing_point_command(CommandLine& program);

} // namespace natlock::app
