// Run by the build: writes natlock.1 and natlock.bash in the current folder.

#include "commands/program.hpp"
#include "io/system/output_file.hpp"
#include "manual/manual.hpp"
#include "report/terminal.hpp"

int main() {
    using namespace natlock::app;
    try {
        const CommandLine program = describe_program();
        for (const auto& [path, text] :
             {std::pair{"natlock.1", manual_page(program)}, std::pair{"natlock.bash", bash_completion(program)}}) {
            OutputFile file{path, {}};
            file.write(text);
            file.commit();
        }
        return 0;
    } catch (const std::exception& error) {
        report_error(error.what());
        return 1;
    }
}
