#pragma once

// Real sound servers that need no hardware. Each belongs to one test, and leaves the user's own servers alone.

#include "tests/support/background.hpp"

namespace natlock::test {

/// Settings to put before a command, so that it finds no sound server and none of the machine's cards.
std::string without_sound();

/// A JACK server whose device, `system`, is a looped card: what goes to the ports system:playback_1 to 4 comes back
/// on system:monitor_1 to 4 one period later.
class JackServer {
public:
    /// What the server does about a client that is late.
    enum class Lateness : std::uint8_t { waits, loses_audio };

    explicit JackServer(const Shell& shell, int rate = 48000, int period = 2048, Lateness lateness = Lateness::waits);
    JackServer(const JackServer&) = delete;
    JackServer& operator=(const JackServer&) = delete;
    ~JackServer();

    /// The command, with settings before it that lead it to this server.
    [[nodiscard]] std::string client(const std::string& command) const;
    /// The same for one of JACK's own programs. They take turns, because two of one name cannot join at once, even on
    /// different servers.
    [[nodiscard]] std::string tool(const std::string& command) const;
    /// These wait for the ports to appear, and throw if they do not.
    void await_port(const std::string& port) const;
    void await_connection(const std::string& port) const;
    void connect(const std::string& from, const std::string& to) const;
    void disconnect(const std::string& from, const std::string& to) const;

    Background& process() { return *server_; }
    /// Starts it again, once its process has ended.
    void start(int rate);

private:
    const Shell& shell_;
    int period_;
    Lateness lateness_;
    std::string name_;
    int name_lock_ = -1;
    std::optional<Background> server_;
};

/// A PulseAudio server with one null sink. What is played to the device `pulse` comes back on its input.
class PulseServer {
public:
    explicit PulseServer(const Shell& shell);

    /// The command, with settings before it that lead it to this server.
    [[nodiscard]] std::string client(const std::string& command) const;

    Background& process() { return *server_; }
    /// Starts it again, once its process has ended.
    void start();

private:
    const Shell& shell_;
    std::string folder_;
    std::optional<Background> server_;
};

} // namespace natlock::test
