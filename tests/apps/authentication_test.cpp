#include "io/net/report_receiver.hpp"
#include "io/net/report_sender.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <natlock/coder/command.hpp>

#include <deque>

namespace natlock::test {
namespace {

using app::ReportReceiver;
using app::ReportSender;

app::SharedKey our_key() {
    return app::SharedKey{"the key that both ends hold"};
}

/// A source and a mixing point with one key, and a listener on the network who keeps all that passes.
struct KeyedLink {
    void restart_source() {
        sender.emplace(++source_run, our_key());
        picture = 0;
    }
    void restart_mixing_point() {
        receiver.emplace(1, ++mixing_run, our_key());
        now = 0_s;
    }
    std::string next_report() { return sender->datagram_for({1, source_run, ++picture, 1_us, 10_deg}); }

    /// Gives the number of reports that were believed.
    int run(int pictures) {
        int believed = 0;
        for (; pictures > 0; --pictures, now += picture_period) {
            const ReportReceiver::Outcome outcome = receiver->receive({reports.emplace_back(next_report()), {}}, now);
            believed += outcome.report ? 1 : 0;
            if (!outcome.answer.empty()) {
                in_flight.emplace_back(now + round_trip, receipts.emplace_back(outcome.answer));
            }
            for (; !in_flight.empty() && in_flight.front().first <= now; in_flight.pop_front()) {
                receipts_believed += sender->receive(in_flight.front().second) ? 1 : 0;
            }
        }
        return believed;
    }

    /// Sends all of them again, from elsewhere. Gives the number that were believed.
    int replay() {
        int believed = 0;
        for (const std::string& report : reports) {
            believed += receiver->receive({report, {"127.0.0.2", 9}}, now).report ? 1 : 0;
        }
        return believed;
    }

    [[nodiscard]] std::int64_t all_ignored() const {
        const ReportReceiver::Ignored n = receiver->ignored();
        return n.malformed + n.stray + n.rival + n.stale + n.unauthenticated + n.replayed + n.unchallenged;
    }

    std::uint64_t source_run = 100;
    std::uint64_t mixing_run = 200;
    std::optional<ReportSender> sender{std::in_place, source_run, our_key()};
    std::optional<ReportReceiver> receiver{std::in_place, 1, mixing_run, our_key()};
    std::uint32_t picture = 0;
    Seconds now;
    Seconds round_trip;
    std::deque<std::pair<Seconds, std::string>> in_flight;
    std::vector<std::string> reports;
    std::vector<std::string> receipts;
    int receipts_believed = 0;
};

} // namespace

TEST_CASE("Signed datagrams are as the reference lays them out, by Python's HMAC") {
    const Shell shell;
    shell.write("make.py", R"(import hmac, struct
def save(name, message):
    open(name, 'wb').write(message + hmac.digest(b'the key that both ends hold', message, 'sha256'))
save('report', b'NATL\2P' + struct.pack('>HQIqiQQ', 2, 77, 25, 500_000_000, -90_000_000, 88, 900))
save('receipt', b'NATL\2R' + struct.pack('>HQiQQIB', 2, 77, 60, 88, 900, 25, 1))
)");
    shell.ok("python3 make.py");
    CHECK(to_datagram(app::SignedReport{{2, 77, 25, 0.5_ms, -90_deg}, {88, 900}}, our_key()) == shell.read("report"));
    CHECK(to_datagram(app::SignedReceipt{{2, 77, 60_ms}, {88, 900}, 25, true}, our_key()) == shell.read("receipt"));
}

TEST_CASE("A source with the key is believed after one round trip, and from then on") {
    KeyedLink link;
    const int trip = GENERATE(0, 5, 100); // pictures
    link.round_trip = (trip - 0.5) * picture_period;
    CHECK(link.run(1000) == 999 - trip);
    CHECK(link.receiver->ignored().unchallenged == 1 + trip);
    CHECK(link.receipts_believed >= (999 - 2 * trip) / 10);
    CHECK(link.sender->ignored().replayed == 0);
}

TEST_CASE("A change to any bit of a signed datagram, or to its length, is counted and ignored") {
    KeyedLink link;
    link.run(11);
    const std::string report = link.next_report();
    const auto alterations = [](const std::string& genuine) {
        std::vector<std::string> all{genuine + '\0'};
        for (std::size_t bit = 0; bit < 8 * genuine.size(); ++bit) {
            char& byte = all.emplace_back(genuine)[bit / 8];
            byte = static_cast<char>(byte ^ 1 << bit % 8);
        }
        for (std::size_t length = 0; length < genuine.size(); ++length) {
            all.push_back(genuine.substr(0, length));
        }
        return all;
    };
    const std::int64_t before = link.all_ignored();
    int heeded = 0;
    for (const std::string& altered : alterations(report)) {
        const ReportReceiver::Outcome outcome = link.receiver->receive({altered, {}}, link.now);
        heeded += outcome.report || !outcome.answer.empty() ? 1 : 0;
    }
    CHECK(link.all_ignored() - before == 1 + 9 * 80);

    const ReportReceiver::Outcome outcome = link.receiver->receive({report, {}}, link.now);
    CHECK(outcome.report);
    for (const std::string& altered : alterations(outcome.answer)) {
        heeded += link.sender->receive(altered) ? 1 : 0;
    }
    CHECK(link.sender->ignored().unauthenticated == 1 + 9 * 73);
    CHECK(heeded == 0);
    CHECK(link.sender->receive(outcome.answer));
}

TEST_CASE("No report is believed again, whichever end has restarted, and however much later") {
    KeyedLink link;
    const Seconds pause = GENERATE(0_s, 0.5_s, 1.1_s, 5_s, 60_s);
    const auto check_replay = [&] {
        link.now += pause;
        const std::int64_t before = link.all_ignored();
        CHECK(link.replay() == 0);
        CHECK(link.all_ignored() - before == std::ssize(link.reports));
    };
    link.run(30);
    check_replay();
    for (const bool source : {true, true, false, true, false}) {
        source ? link.restart_source() : link.restart_mixing_point();
        check_replay();
        link.run(30); // a second for the last claim to lapse, and a round trip
        CHECK(link.run(10) == 10);
        check_replay();
    }
}

TEST_CASE("A rival's reports, which were refused, cannot take the channel later") {
    KeyedLink link;
    link.run(10);
    ReportSender rival{7, our_key()};
    for (std::uint32_t picture = 1; picture <= 40; ++picture) {
        if (picture < 20) {
            link.run(1);
        } else {
            link.now += picture_period; // the holder has gone, but its claim has not lapsed
        }
        link.reports.push_back(rival.datagram_for({1, 7, picture, 1_ms, 0_deg}));
        const ReportReceiver::Outcome outcome = link.receiver->receive({link.reports.back(), {}}, link.now);
        CHECK_FALSE(outcome.report);
        CHECK_FALSE(rival.receive(outcome.answer));
    }
    CHECK(link.receiver->ignored().rival == 39);
    link.now += 2_s;
    CHECK(link.replay() == 0);
}

TEST_CASE("A report that was held back for long is not believed") {
    KeyedLink link;
    link.run(10);
    CHECK_FALSE(link.receiver->receive({link.next_report(), {}}, link.now + 10.1_s).report);
    CHECK(link.receiver->ignored().replayed == 1);
}

TEST_CASE("No receipt is believed again, whichever end has restarted") {
    KeyedLink link;
    link.run(50);
    GENERATE(true, false) ? link.restart_source() : link.restart_mixing_point();
    link.run(50);
    for (const std::string& receipt : link.receipts) {
        CHECK_FALSE(link.sender->receive(receipt));
    }
    CHECK(link.sender->ignored().replayed == std::ssize(link.receipts));
    CHECK(link.run(10) == 10);
    CHECK_FALSE(link.sender->receive(to_datagram(live::Receipt{1, link.source_run, 60_ms})));
}

TEST_CASE("A wrong or missing key is named, once a minute") {
    using Key = std::optional<app::SharedKey>;
    const auto [here, there, cause] =
        GENERATE(table<Key, Key, std::string>({{our_key(), app::SharedKey{"another"}, "has the wrong key"},
                                               {our_key(), Key{}, "source probably has no key"},
                                               {Key{}, our_key(), "this mixing point has no key"}}));
    ReportReceiver receiver{1, 1, here};
    const app::Datagram datagram{ReportSender{2, there}.datagram_for({1, 2, 1, 0_s, 0_deg}), {}};
    const ReportReceiver::Outcome outcome = receiver.receive(datagram, 0_s);
    CHECK_FALSE(outcome.report);
    CHECK(outcome.answer.empty());
    CHECK_THAT(outcome.advice, ContainsSubstring(cause));
    CHECK(receiver.receive(datagram, 59_s).advice.empty());
    CHECK_FALSE(receiver.receive(datagram, 61_s).advice.empty());
}

// This opens no socket.
TEST_CASE("Listening beyond loopback with no key draws a warning") {
    for (const char* host : {"0.0.0.0", "::", "192.0.2.1"}) {
        CHECK_THAT(app::listening_warning({host}, false).value_or(""), ContainsSubstring("--key-file"));
        CHECK_FALSE(app::listening_warning({host}, true));
    }
    for (const char* host : {"127.0.0.1", "127.0.0.2", "::1", "localhost"}) {
        CHECK_FALSE(app::listening_warning({host}, false));
    }
}

TEST_CASE("A key file is one line, however it was saved") {
    using namespace std::string_literals;
    const Shell shell;
    const std::string key = "0123456789abcdef0";
    std::string wide = "\xFF\xFE";
    for (const char letter : key + "\r\n") {
        wide += {letter, '\0'};
    }
    for (const std::string& text : {key, key + '\n', "\xEF\xBB\xBF" + key + "\r\n", "\n \t" + key + " \n\n", wide}) {
        shell.write("key", text);
        CHECK(app::read_key_file(shell.path("key")).value().sign("a") == app::SharedKey{key}.sign("a"));
    }
    shell.write("key", " \r\n");
    CHECK_THROWS_WITH(app::read_key_file(shell.path("key")), ContainsSubstring("there is no key in"));
    shell.write("key", "# ours\n" + key);
    CHECK_THROWS_WITH(app::read_key_file(shell.path("key")), ContainsSubstring("more than one line"));
    CHECK(shell.run("natlock mixing-point --device none --key-file ''").status == 2);
}

} // namespace natlock::test
