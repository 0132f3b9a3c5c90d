#include "tests/support/system.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <stdexcept>
#include <sys/wait.h>

namespace natlock::test {

std::filesystem::path make_temporary_folder() {
    std::string pattern = std::filesystem::temp_directory_path() / "natlock-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error{"cannot make a temporary folder"};
    }
    return pattern;
}

int run_command_in(const std::filesystem::path& folder) {
    const int status = std::system(
        fmt::format("cd '{}/work' && bash ../command </dev/null >../out 2>../err", folder.string()).c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

} // namespace natlock::test
