#include "commands/program.hpp"
#include "io/system/system.hpp"
#include "report/terminal.hpp"

int main(int argc, char** argv) {
    using namespace natlock::app;
    prepare_process();
    try {
        CommandLine program = describe_program();
        try {
            run_command_line(program, program_arguments(argc, argv));
        } catch (const CheckFailure& failure) {
            flush_output();
            report_error(failure.what());
            return 3;
        }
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
