#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

struct Address {
    static constexpr std::uint16_t usual_port = 4429;

    std::string host = "127.0.0.1";
    std::uint16_t port = usual_port;

    [[nodiscard]] std::string text() const;
    friend bool operator==(const Address&, const Address&) = default;
};

/// Reads HOST:PORT, [IPv6]:PORT, or either part alone. Throws UsageError.
Address parse_address(std::string_view text);

/// Whether only this machine can reach it. Throws a Failure for a name that cannot be found.
bool is_loopback(const Address& address);

struct Datagram {
    std::string bytes; ///< cut short if far longer than any of ours
    Address sender;
};

/// A UDP socket that never waits.
class UdpSocket {
public:
    enum class Role : std::uint8_t { listen_at, talk_to };

    /// Throws a Failure that says what to do.
    UdpSocket(Role role, const Address& address);
    UdpSocket(const UdpSocket&) = delete;
    UdpSocket& operator=(const UdpSocket&) = delete;
    ~UdpSocket();

    /// A flood must not keep the program from its card and its keys, so take no more than this in one go.
    static constexpr int most_at_once = 1000;

    std::optional<Datagram> receive();
    /// Sends to the address that it talks to; a listener answers the last datagram received.
    /// What cannot be sent is lost, as it might be on the way.
    void send(std::string_view bytes);

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::app
