#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

/// The natlock program, with all of its commands.
CommandLine describe_program();

} // namespace natlock::app
