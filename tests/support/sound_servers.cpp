#include "tests/support/sound_servers.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <stdexcept>
#include <sys/file.h>
#include <unistd.h>

namespace natlock::test {
namespace {

// JACK has room for eight servers on a machine, and one that is killed keeps its place until another of the same
// name starts. So names come from a small pool, each guarded by a lock.
constexpr int jack_names = 6;

std::filesystem::path no_cards() {
    return source_dir() / "tests/support/no_cards.conf";
}

int lock_name(const std::string& name) {
    const auto path = std::filesystem::temp_directory_path() / fmt::format("{}-{}.lock", name, getuid());
    const int descriptor = open(path.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

void await_success(const Shell& shell, const std::string& command) {
    if (!eventually([&] { return shell.run(command).status == 0; })) {
        shell.ok(command);
    }
}

} // namespace

std::string without_sound() {
    return fmt::format("ALSA_CONFIG_PATH='{}' JACK_NO_START_SERVER=1 JACK_DEFAULT_SERVER=natlock-test-none ",
                       no_cards().string());
}

JackServer::JackServer(const Shell& shell, int rate, int period, Lateness lateness)
    : shell_{shell}, period_{period}, lateness_{lateness} {
    const auto take_name = [this] {
        for (int number = 1; number <= jack_names && name_lock_ < 0; ++number) {
            name_ = fmt::format("natlock-test-{}", number);
            name_lock_ = lock_name(name_);
        }
        return name_lock_ >= 0;
    };
    if (!eventually(take_name, 300_s)) {
        throw std::runtime_error{"too many JACK servers are running"};
    }
    start(rate);
}

void JackServer::start(int rate) {
    // In synchronous mode (-S) the server waits for a late client and loses none of its audio.
    server_.emplace(shell_,
                    fmt::format("JACK_NO_AUDIO_RESERVATION=1 jackd -n {} -r {} -d dummy -m -C 0 -P 4 -r {} -p {}",
                                name_, lateness_ == Lateness::waits ? "-S" : "", rate, period_));
    await_port("system:monitor_4");
}

JackServer::~JackServer() {
    server_.reset();
    close(name_lock_);
}

std::string JackServer::client(const std::string& command) const {
    return fmt::format("{}JACK_DEFAULT_SERVER={} {}", without_sound(), name_, command);
}

std::string JackServer::tool(const std::string& command) const {
    const auto lock = std::filesystem::temp_directory_path() / fmt::format("natlock-test-tools-{}.lock", getuid());
    return client(fmt::format("flock --timeout 60 '{}' {}", lock.string(), command));
}

void JackServer::await_port(const std::string& port) const {
    await_success(shell_, tool(fmt::format("jack_lsp | grep -Fx '{}'", port)));
}

void JackServer::await_connection(const std::string& port) const {
    await_success(shell_, tool(fmt::format("jack_lsp -c '{}' | grep '^ '", port)));
}

void JackServer::connect(const std::string& from, const std::string& to) const {
    await_port(from);
    await_port(to);
    shell_.ok(tool(fmt::format("jack_connect '{}' '{}'", from, to)));
}

void JackServer::disconnect(const std::string& from, const std::string& to) const {
    await_success(shell_, tool(fmt::format("jack_disconnect '{}' '{}'", from, to)));
}

PulseServer::PulseServer(const Shell& shell) : shell_{shell}, folder_{shell.path("pulse").string()} {
    start();
    shell.write("pulse/alsa.conf", shell.read(no_cards()) + "pcm.pulse { type pulse }\n");
}

void PulseServer::start() {
    server_.emplace(shell_,
                    fmt::format("HOME='{0}' XDG_CONFIG_HOME='{0}' PULSE_RUNTIME_PATH='{0}' PULSE_STATE_PATH='{0}' "
                                "DBUS_SESSION_BUS_ADDRESS=disabled: pulseaudio -n --exit-idle-time=-1 --realtime=no "
                                "--high-priority=no --disable-shm -L 'module-null-sink rate=48000 norewinds=1' "
                                "-L 'module-native-protocol-unix auth-anonymous=1'",
                                folder_));
    await_success(shell_, client("pactl info"));
}

std::string PulseServer::client(const std::string& command) const {
    return fmt::format("{0}HOME='{1}' ALSA_CONFIG_PATH='{1}/alsa.conf' PULSE_SERVER='unix:{1}/native' {2}",
                       without_sound(), folder_, command);
}

} // namespace natlock::test
