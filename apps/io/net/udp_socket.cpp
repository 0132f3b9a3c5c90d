// The only file that includes Asio, which is slow to compile.

#include "io/net/udp_socket.hpp"

#include "io/errors.hpp"
#include "io/system/system.hpp"

#include <natlock/internal/number_text.hpp>

#include <utility> // Asio 1.22 uses std::exchange without it

#include <asio/io_context.hpp>
#include <asio/ip/udp.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace natlock::app {
namespace {

using asio::ip::udp;

/// A name with both kinds of address gives its IPv4 one, so that `localhost` means the same at both ends.
udp::endpoint resolve(asio::io_context& context, const Address& address) {
    asio::error_code error;
    const auto found = udp::resolver{context}.resolve(address.host, std::to_string(address.port),
                                                      udp::resolver::numeric_service, error);
    if (error || found.empty()) {
        throw Failure{fmt::format("cannot find the host '{}': check the name, or give its IP address", address.host)};
    }
    const auto v4 =
        std::find_if(found.begin(), found.end(), [](const auto& entry) { return entry.endpoint().address().is_v4(); });
    return (v4 == found.end() ? found.begin() : v4)->endpoint();
}

} // namespace

std::string Address::text() const {
    return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port) : fmt::format("[{}]:{}", host, port);
}

Address parse_address(std::string_view text) {
    text = trimmed(text);
    std::string_view host = text;
    std::optional<std::string_view> port;
    const std::size_t colon = text.rfind(':');
    if (text.find_first_not_of("0123456789") == std::string_view::npos) {
        host = {};
        port = text;
    } else if (colon != std::string_view::npos && (colon == text.find(':') || text[colon - 1] == ']')) {
        host = text.substr(0, colon);
        port = text.substr(colon + 1);
    }
    if (host.starts_with('[') && host.ends_with(']')) {
        host = host.substr(1, host.size() - 2);
    }

    Address address;
    if (!host.empty()) {
        address.host = host;
    }
    if (port) {
        const char* last = port->data() + port->size();
        const auto [end, error] = std::from_chars(port->data(), last, address.port);
        if (error != std::errc{} || end != last || address.port == 0) {
            throw UsageError{fmt::format("'{}' is not HOST:PORT, with a port from 1 to 65535", text)};
        }
    }
    return address;
}

bool is_loopback(const Address& address) {
    asio::io_context context;
    return resolve(context, address).address().is_loopback();
}

struct UdpSocket::State {
    Role role = Role::listen_at;
    asio::io_context context;
    udp::socket socket{context};
    udp::endpoint peer;
};

UdpSocket::UdpSocket(Role role, const Address& address) : state_{std::make_unique<State>()} {
    state_->role = role;
    state_->peer = resolve(state_->context, address);
    udp::endpoint local = state_->peer;
    if (role == Role::talk_to) {
        // Talking within this machine opens nothing to the network.
        local = local.address().is_loopback() ? udp::endpoint{local.address(), 0} : udp::endpoint{local.protocol(), 0};
    }
    try {
        state_->socket.open(local.protocol());
        state_->socket.bind(local);
        state_->socket.non_blocking(true);
    } catch (const asio::system_error& error) {
        const std::string cause = error.code() == asio::error::address_in_use
                                      ? "the port is in use; stop the other program, or choose another port"
                                  : is_foreign_address(error.code()) ? "that is not an address of this machine"
                                                                     : error.code().message();
        throw Failure{
            fmt::format("cannot {} {}: {}", role == Role::listen_at ? "listen at" : "send to", address.text(), cause)};
    }
}

UdpSocket::~UdpSocket() = default;

std::optional<Datagram> UdpSocket::receive() {
    std::array<char, 256> bytes{};
    udp::endpoint sender;
    asio::error_code error;
    std::size_t size = 0;
    do { // Windows tells here of each datagram that we sent to a closed port
        size = state_->socket.receive_from(asio::buffer(bytes), sender, 0, error);
    } while (error == asio::error::connection_reset || error == asio::error::connection_refused);
    if (error) {
        return {};
    }
    if (state_->role == Role::listen_at) {
        state_->peer = sender;
    }
    return Datagram{{bytes.data(), size}, {sender.address().to_string(), sender.port()}};
}

void UdpSocket::send(std::string_view bytes) {
    asio::error_code ignored;
    state_->socket.send_to(asio::buffer(bytes.data(), bytes.size()), state_->peer, 0, ignored);
}

} // namespace natlock::app
