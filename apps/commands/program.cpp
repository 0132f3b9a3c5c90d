#include "commands/program.hpp"

#include "report/terminal.hpp"

#include <natlock/decoder/decoder.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

void show_version(const bool& /*asked*/) {
    print(fmt::format("natlock {}\nvector code: {}\n", NATLOCK_VERSION, vector_instruction_set()));
}

} // namespace

CommandLine describe_program() {
    CommandLine program{"natlock", "A toolkit for the seven-tone control line of Natlock"};
    program.flag("--version", program.runs(show_version), "Show the version, and the vector code in use");
    add_encode_command(program);
    add_decode_command(program);
    add_analyse_command(program);
    add_line_command(program);
    add_lineup_command(program);
    add_equalise_command(program);
    add_simulate_command(program);
    add_devices_command(program);
    add_mixing_point_command(program);
    add_source_command(program);
    add_video_command(program);
    return program;
}

} // namespace natlock::app
