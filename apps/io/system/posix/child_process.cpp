#include "io/system/child_process.hpp"

#include "io/errors.hpp"
#include "io/system/posix/posix.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <fcntl.h>
#include <mutex>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char** environ; // NOLINT(readability-redundant-declaration): not every system declares it

namespace natlock::app {

const std::string_view ffmpeg_standard_input = "file:/dev/fd/0";

struct ChildProcess::Running {
    pid_t id;
};

std::unique_ptr<ChildProcess> ChildProcess::start(std::vector<std::string> words, const InputFile& input) {
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) {
        arguments.push_back(word.data());
    }
    arguments.push_back(nullptr);
    auto child = std::make_unique<ChildProcess>();
    const std::string what = words.front() + "'s messages";
    child->messages_.emplace(open_temporary("a file for " + what), what);

    // One at a time, or another thread's child could inherit this pipe and hold it open.
    static std::mutex starting;
    const std::scoped_lock lock{starting};
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) {
        throw system_failure("run", words.front());
    }
    for (const int end : ends) {
        fcntl(end, F_SETFD, FD_CLOEXEC);
    }
    child->output_.emplace(owning(ends[0]), input.name());
    lseek(number_of(input.descriptor_), 0, SEEK_SET);

    posix_spawn_file_actions_t actions{};
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, number_of(input.descriptor_), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, number_of(child->messages_->descriptor_), STDERR_FILENO);
    pid_t id = 0;
    const int error = posix_spawnp(&id, arguments.front(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (error == ENOENT || error == EACCES) { // the second is also what a closed folder on the PATH gives
        return nullptr;
    }
    if (error != 0) {
        throw system_failure("run", words.front(), {error, std::generic_category()});
    }
    child->running_ = std::make_unique<Running>(Running{id});
    return child;
}

ChildProcess::ChildProcess() = default;

ChildProcess::~ChildProcess() {
    if (running_) {
        kill(running_->id, SIGKILL);
        finish();
    }
}

bool ChildProcess::finish() {
    int status = 0;
    while (running_ && waitpid(running_->id, &status, 0) < 0 && errno == EINTR) {
    }
    running_.reset();
    return status == 0;
}

} // namespace natlock::app
