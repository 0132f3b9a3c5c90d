#include "tests/support/live_loop.hpp"
#include "tests/support/sound_servers.hpp"

#include <fmt/format.h>

using namespace natlock;
using namespace natlock::test;

namespace {

const std::string far_out = "--timing-error 0.5ms --phase-error 90";

} // namespace

TEST_CASE("The loop locks across two JACK servers at 48 and 44.1 kHz") {
    const Shell shell;
    const JackServer studio{shell, 48000, 1024};
    const JackServer remote{shell, 44100, 1024};
    const int line_port = free_port();
    const Background line_in{shell, studio.client(fmt::format("zita-j2n --chan 1 127.0.0.1 {}", line_port))};
    const Background line_out{shell,
                              remote.client(fmt::format("zita-n2j --chan 1 --buff 100 127.0.0.1 {}", line_port))};
    studio.await_port("zita-j2n:in_1");
    remote.await_port("zita-n2j:out_1");

    const int port = free_port();
    const Background mixing_point{
        shell, studio.client(fmt::format("natlock mixing-point --device zita-j2n --listen {}", port))};
    const Background source{
        shell, remote.client(fmt::format("natlock source --device zita-n2j --report-to {} {}", port, far_out))};
    await_word(source, "locked");
    await_word(mixing_point, "locked");
}

TEST_CASE("The loop locks through PulseAudio, and both ends notice when it goes") {
    const Shell shell;
    PulseServer pulse{shell};
    const int port = free_port();
    Background mixing_point{
        shell, pulse.client(fmt::format("natlock mixing-point --device pulse --buffer 2048 --listen {}", port))};
    Background source{shell, pulse.client(fmt::format("natlock source --device pulse --buffer 2048 --report-to {} {}",
                                                      port, far_out))};
    await_word(source, "locked");
    await_word(mixing_point, "locked");

    pulse.process().stop(SIGTERM);
    for (Background* end : {&mixing_point, &source}) {
        const Outcome outcome = end->wait(20_s);
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.out, ContainsSubstring("Source 1: "));
        CHECK_THAT(outcome.err, ContainsSubstring("'pulse' has stopped"));
        for (const std::string& line : split(outcome.err)) {
            CHECK(line.starts_with("natlock: "));
        }
    }
}

TEST_CASE("Two programs of one name can join two JACK servers at the same moment") {
    const Shell shell;
    const JackServer first{shell, 48000, 256};
    const JackServer second{shell, 48000, 256};
    const std::string listen = "natlock decode --device system --channel 1 --seconds 0.01";
    for (int round = 0; round < 40; ++round) {
        const Outcome outcome =
            shell.run(first.client(listen) + " & " + second.client(listen) + "; status=$?; wait $! && exit $status");
        CAPTURE(round, outcome.err);
        REQUIRE(outcome.status == 0);
    }
}
