#include "tests/support/background.hpp"

#include <fmt/format.h>

#include <netinet/in.h>
#include <stdexcept>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace natlock::test {

Background::Background(const Shell& shell, const std::string& command) : shell_{shell}, command_{command} {
    static int count = 0;
    log_ = fmt::format("../background-{}", ++count);
    shell.write(log_ + ".out", "");
    shell.write(log_ + ".err", "");
    const std::string script =
        fmt::format("cd '{0}'; export PATH='{1}':$PATH; exec </dev/null >{2}.out 2>{2}.err; exec env {3}",
                    shell.path().string(), (binary_dir() / "bin").string(), log_, command);
    process_ = fork();
    if (process_ < 0) {
        throw std::runtime_error{"cannot start " + command};
    }
    if (process_ == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execlp("bash", "bash", "-c", script.c_str(), nullptr);
        _exit(127);
    }
}

Background::~Background() {
    signal(SIGCONT);
    signal(SIGTERM);
    if (!eventually([this] { return !running(); }, 10_s)) {
        signal(SIGKILL);
        waitpid(process_, nullptr, 0);
    }
}

bool Background::running() {
    if (int status = 0; !status_ && waitpid(process_, &status, WNOHANG) == process_) {
        status_ = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }
    return !status_;
}

void Background::signal(int number) {
    if (running()) {
        kill(process_, number);
    }
}

Outcome Background::wait(Seconds patience) {
    if (!eventually([this] { return !running(); }, patience)) {
        throw std::runtime_error{fmt::format("{}\nis still running\n{}{}", command_, out(), err())};
    }
    return {*status_, out(), err()};
}

Outcome Background::stop(int signal_number) {
    signal(signal_number);
    return wait(30_s);
}

int free_port() {
    const int descriptor = socket(AF_INET, SOCK_DGRAM, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_port = 0, .sin_addr = {htonl(INADDR_LOOPBACK)}, .sin_zero = {}};
    socklen_t size = sizeof address;
    auto* general = reinterpret_cast<sockaddr*>(&address);
    const bool found = bind(descriptor, general, size) == 0 && getsockname(descriptor, general, &size) == 0;
    close(descriptor);
    if (!found) {
        throw std::runtime_error{"cannot find a free port"};
    }
    return ntohs(address.sin_port);
}

} // namespace natlock::test
