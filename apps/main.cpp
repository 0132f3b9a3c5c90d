#include "cli/parser.hpp"
#include "commands/program.hpp"
#include "io/system/library_chatter.hpp"
#include "report/terminal.hpp"

#include <csignal>

int main(int argc, char** argv) {
    using namespace natlock::app;
    // A closed pipe or a file size limit then fails like any other write, with its cause named.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    silence_libraries();
    try {
        CommandLine program = describe_program();
        run_command_line(program, {argv + 1, argv + argc});
        flush_output();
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
