#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

/// Fills in the options from the words after the program's name, then runs the chosen command or prints its help.
/// Throws UsageError for a wrong call.
void run_command_line(CommandLine& program, std::vector<std::string> words);

} // namespace natlock::app
