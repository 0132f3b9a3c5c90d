#include "io/system/child_process.hpp"

#include "io/errors.hpp"

#include <array>
#include <csignal>
#include <fcntl.h>
#include <mutex>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char** environ; // NOLINT(readability-redundant-declaration): not every system declares it

namespace natlock::app {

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
    child->output_.emplace(ends[0], input.name());
    lseek(input.descriptor_, 0, SEEK_SET);

    posix_spawn_file_actions_t actions{};
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input.descriptor_, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, child->messages_->descriptor_, STDERR_FILENO);
    pid_t id = 0;
    const int error = posix_spawnp(&id, arguments.front(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (error == ENOENT || error == EACCES) { // the second is also what a closed folder on the PATH gives
        return nullptr;
    }
    if (error != 0) {
        errno = error;
        throw system_failure("run", words.front());
    }
    child->id_ = id;
    return child;
}

ChildProcess::~ChildProcess() {
    if (id_) {
        kill(*id_, SIGKILL);
        finish();
    }
}

bool ChildProcess::finish() {
    int status = 0;
    while (id_ && waitpid(*id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_.reset();
    return status == 0;
}

std::string ChildProcess::messages() const {
    constexpr std::size_t most_bytes = 1U << 20U;
    return messages_->bytes_at(0, most_bytes);
}

} // namespace natlock::app
