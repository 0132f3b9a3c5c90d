#pragma once

// Options that describe a source and its loop, so that they mean the same in each command.

#include "cli/command_line.hpp"

#include <natlock/loop/controller.hpp>

namespace natlock::app {

Option& add_timing_error_option(CommandLine& command, Seconds& timing_error);
Option& add_phase_error_option(CommandLine& command, Degrees& phase_error);
Option& add_drift_option(CommandLine& command, FrequencyOffset& drift);
Option& add_controller_option(CommandLine& command, ControllerKind& controller);
Option& add_key_file_option(CommandLine& command, std::string& path);

/// Reads a number of parts in 10⁹. Throws UsageError.
FrequencyOffset read_drift(std::string_view text);

} // namespace natlock::app
