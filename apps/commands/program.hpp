#pragma once

#include "cli/command_line.hpp"

namespace natlock::app {

/// The natlock program, with all of its commands.
CommandLine describe_program();

void add_encode_command(CommandLine& program);
void add_decode_command(CommandLine& program);
void add_analyse_command(CommandLine& program);
void add_line_command(CommandLine& program);
void add_lineup_command(CommandLine& program);
void add_equalise_command(CommandLine& program);
void add_simulate_command(CommandLine& program);
void add_devices_command(CommandLine& program);
void add_mixing_point_command(CommandLine& program);
void add_source_command(CommandLine& program);
void add_video_command(CommandLine& program);

} // namespace natlock::app
