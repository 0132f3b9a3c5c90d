#include "apps/commands/program.hpp"

#include "apps/commands/analyse.hpp"
#include "apps/commands/decode.hpp"
#include "apps/commands/devices.hpp"
#include "apps/commands/encode.hpp"
#include "apps/commands/equalise.hpp"
#include "apps/commands/line.hpp"
#include "apps/commands/lineup.hpp"
#include "apps/commands/mixing_point.hpp"
#include "apps/commands/simulate.hpp"
#include "apps/commands/source.hpp"
#include "apps/commands/video.hpp"
#include "apps/report/terminal.hpp"
#include "decoder/src/kernels.hpp"

#include <fmt/core.h>

namespace natlock::app {
namespace {

void show_version(const bool& /*asked*/) {
    print(fmt::format("natlock {}\nvector code: {}\n", NATLOCK_VERSION, decoding::best_kernels().instruction_set));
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
