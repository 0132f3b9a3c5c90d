// The test plays the part of a released program at one end of the loop, and the built program is at the other.

#include "tests/released/released.hpp"
#include "tests/support/json.hpp"
#include "tests/support/sound_servers.hpp"

#include <array>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

namespace natlock::test::released {
namespace {

// Places in a datagram.
constexpr std::size_t run_at = 8;
constexpr std::size_t run_size = 8;
constexpr std::size_t picture_at = 16;
constexpr std::size_t picture_size = 4;

/// A UDP socket on the loopback address. It sends to whoever it last heard from, and at first to `peer_port`.
class Peer {
public:
    Peer(int own_port, int peer_port) : peer_{loopback(peer_port)} {
        const sockaddr_in own = loopback(own_port);
        REQUIRE(bind(socket_, reinterpret_cast<const sockaddr*>(&own), sizeof own) == 0);
    }
    Peer(const Peer&) = delete;
    Peer& operator=(const Peer&) = delete;
    ~Peer() { close(socket_); }

    void send(const std::string& bytes) const {
        sendto(socket_, bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&peer_), sizeof peer_);
    }

    /// Empty if nothing has come.
    std::string receive() {
        std::array<char, 512> bytes{};
        socklen_t size = sizeof peer_;
        const ssize_t count =
            recvfrom(socket_, bytes.data(), bytes.size(), MSG_DONTWAIT, reinterpret_cast<sockaddr*>(&peer_), &size);
        return {bytes.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
    }

private:
    static sockaddr_in loopback(int port) {
        sockaddr_in address{};
        address.sin_family = AF_INET;
        address.sin_port = htons(static_cast<std::uint16_t>(port));
        address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        return address;
    }

    int socket_ = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    sockaddr_in peer_;
};

} // namespace

TEST_CASE("A mixing point takes the released report, and answers with the released receipt") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    const int port = free_port();
    Background mixing_point{shell, jack.client("natlock mixing-point --device system --sources 2 --json "
                                               "--listen 127.0.0.1:" +
                                               std::to_string(port))};
    jack.await_connection("natlock-mixing-point:out_1");
    Peer source{0, port};
    std::string report = stored("report.datagram");
    std::string receipt;
    REQUIRE(eventually([&] {
        source.send(report);
        return !(receipt = source.receive()).empty();
    }));
    CHECK(receipt == stored("first-receipt.datagram"));

    // Later pictures, with the same errors, until three more receipts show that time has passed.
    int receipts = 0;
    REQUIRE(eventually([&] {
        if (++report[picture_at + 3] == 0) {
            ++report[picture_at + 2];
        }
        source.send(report);
        receipts += source.receive().empty() ? 0 : 1;
        return receipts == 3;
    }));
    const nlohmann::json summary = json_lines(mixing_point.stop().out).at(0);
    CHECK(summary.at("ignored").at("malformed") == 0);
    CHECK(summary.at("sources").at(0).at("pictures") == 0);
    CHECK(summary.at("sources").at(1).at("timing_error_ns") == 500'000);
    CHECK(summary.at("sources").at(1).at("phase_error_deg") == -90);
}

TEST_CASE("A source sends the released report, and takes the released receipt") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    const int port = free_port();
    Peer mixing_point{port, 0};
    Background source{shell, jack.client("natlock source --device system --source 2 --timing-error 0.5ms "
                                         "--phase-error -90 --json --report-to 127.0.0.1:" +
                                         std::to_string(port))};
    std::string report;
    REQUIRE(eventually([&] { return !(report = mixing_point.receive()).empty(); }));
    CHECK(report ==
          stored("report.datagram").replace(run_at, run_size + picture_size, report, run_at, run_size + picture_size));

    // A receipt must carry the run number, which is random. Each batch of reports shows that the source has run on.
    const std::string receipt = stored("receipt.datagram").replace(run_at, run_size, report, run_at, run_size);
    int batches = 0;
    REQUIRE(eventually([&] {
        mixing_point.send(receipt);
        batches += mixing_point.receive().empty() ? 0 : 1;
        while (!mixing_point.receive().empty()) {
        }
        return batches == 10;
    }));
    const int delay_ms = static_cast<unsigned char>(receipt.at(18)) * 256 + static_cast<unsigned char>(receipt.at(19));
    CHECK(json_lines(source.stop().out).at(0).at("loop_delay_ms") == delay_ms);
}

} // namespace natlock::test::released
