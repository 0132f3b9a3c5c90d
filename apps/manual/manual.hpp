#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

/// The manual page, in roff.
std::string manual_page(const CommandLine& program);
/// A script for bash that completes commands, options and their choices.
std::string bash_completion(const CommandLine& program);

} // namespace natlock::app
