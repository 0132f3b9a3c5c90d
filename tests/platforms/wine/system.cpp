// Under Wine the tests' signals still come from Linux's sox and ffmpeg. A path with no drive is Linux's own.

#include "tests/support/system.hpp"

#include <fmt/format.h>

#include <fstream>
#include <process.h>
#include <random>
#include <thread>

namespace natlock::test {

std::filesystem::path make_temporary_folder() {
    const std::filesystem::path folder = fmt::format("/tmp/natlock-test-{:08x}", std::random_device{}());
    if (!std::filesystem::create_directory(folder)) {
        throw std::runtime_error{"cannot make a temporary folder"};
    }
    return folder;
}

int run_command_in(const std::filesystem::path& folder) {
    // Wine can start a Linux program, but not wait for it.
    const std::string script = folder.generic_string() + "/start";
    std::ofstream{script, std::ios::binary} << "cd \"${0%/*}/work\"\n"
                                               "PATH=$NATLOCK_LINUX_PATH bash ../command </dev/null >../out 2>../err\n"
                                               "echo $? >../ending && mv ../ending ../status\n";
    _spawnl(_P_NOWAIT, "/bin/bash", "bash", script.c_str(), nullptr);
    const auto end = std::chrono::steady_clock::now() + std::chrono::minutes{10};
    int status = -1;
    while (!(std::ifstream{folder / "status"} >> status) && std::chrono::steady_clock::now() < end) {
        std::this_thread::sleep_for(std::chrono::milliseconds{10});
    }
    std::filesystem::remove(folder / "status");
    return status;
}

} // namespace natlock::test
