// ccache:disable
#include "apps/cli/parser.hpp"
#include "apps/io/library_chatter.hpp"
#include "apps/report/terminal.hpp"
#if __has_include("apps/commands/encode.hpp")
#include "apps/commands/encode.hpp"
#endif
#if __has_include("apps/commands/decode.hpp")
#include "apps/commands/decode.hpp"
#endif
#if __has_include("apps/commands/analyse.hpp")
#include "apps/commands/analyse.hpp"
#endif
#if __has_include("apps/commands/line.hpp")
#include "apps/commands/line.hpp"
#endif
#if __has_include("apps/commands/lineup.hpp")
#include "apps/commands/lineup.hpp"
#endif
#if __has_include("apps/commands/equalise.hpp")
#include "apps/commands/equalise.hpp"
#endif
#if __has_include("apps/commands/simulate.hpp")
#include "apps/commands/simulate.hpp"
#endif
#if __has_include("apps/commands/devices.hpp")
#include "apps/commands/devices.hpp"
#endif
#if __has_include("apps/commands/mixing_point.hpp")
#include "apps/commands/mixing_point.hpp"
#endif
#if __has_include("apps/commands/source.hpp")
#include "apps/commands/source.hpp"
#endif
#if __has_include("apps/commands/video.hpp")
#include "apps/commands/video.hpp"
#endif

#include <csignal>

namespace natlock::app {
namespace {

void run(std::vector<std::string> words) {
    CommandLine program{"natlock", "A toolkit for the seven-tone control line of Natlock"};
    bool version = false;
    program.flag("--version", version, "Show the version");
    program.action = [] { print("natlock " NATLOCK_VERSION "\n"); };
#if __has_include("apps/commands/encode.hpp")
    add_encode_command(program);
#endif
#if __has_include("apps/commands/decode.hpp")
    add_decode_command(program);
#endif
#if __has_include("apps/commands/analyse.hpp")
    add_analyse_command(program);
#endif
#if __has_include("apps/commands/line.hpp")
    add_line_command(program);
#endif
#if __has_include("apps/commands/lineup.hpp")
    add_lineup_command(program);
#endif
#if __has_include("apps/commands/equalise.hpp")
    add_equalise_command(program);
#endif
#if __has_include("apps/commands/simulate.hpp")
    add_simulate_command(program);
#endif
#if __has_include("apps/commands/devices.hpp")
    add_devices_command(program);
#endif
#if __has_include("apps/commands/mixing_point.hpp")
    add_mixing_point_command(program);
#endif
#if __has_include("apps/commands/source.hpp")
    add_source_command(program);
#endif
#if __has_include("apps/commands/video.hpp")
    add_video_command(program);
#endif
    run_command_line(program, std::move(words));
    flush_output();
}

} // namespace
} // namespace natlock::app

int main(int argc, char** argv) {
    using namespace natlock::app;
    // A closed pipe or a file size limit then fails like any other write, with its cause named.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    silence_libraries();
    try {
        run({argv + 1, argv + argc});
        return 0;
    } catch (const UsageError& error) {
        report_error(error.what());
        return 2;
    } catch (const std::bad_alloc&) {
        report_error("out of memory");
        return 1;
    } catch (const std::exception& error) {
        report_error(error.what());
        return 1;
    }
}
