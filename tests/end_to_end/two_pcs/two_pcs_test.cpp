#include "tests/support/json.hpp"
#include "tests/support/live_loop.hpp"
#include "tests/support/sound_servers.hpp"

#include <fmt/format.h>

#include <deque>

using namespace natlock;
using namespace natlock::test;

TEST_CASE("Four sources lock at once through JACK, whatever else is sent to the port") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    const int port = free_port();
    const auto source = [&](int number, const std::string& options) {
        return jack.client(fmt::format("natlock source --device system --report-to 127.0.0.1:{0} --source {1} {2}",
                                       port, number, options));
    };

    // The sources start first.
    std::deque<Background> sources;
    sources.emplace_back(shell, source(1, "--json --timing-error 0.5ms --phase-error 90"));
    sources.emplace_back(shell, source(2, "--json --channel 2 --timing-error -0.2ms --phase-error -170"));
    sources.emplace_back(shell, source(3, "--json --channel 3 --timing-error 2us --drift-ppb 10"));
    sources.emplace_back(shell, source(4, "--channel 4 --phase-error 45"));
    REQUIRE(eventually([&] { return !sources[3].err().empty(); }));
    CHECK_THAT(sources[3].err(), ContainsSubstring("no answer from 127.0.0.1"));
    CHECK_THAT(last_row(sources[3], 4), ContainsSubstring("timed +0.0 ns +45.0 deg no-tone"));

    const std::string listen = fmt::format("natlock mixing-point --device system --listen 127.0.0.1:{}", port);
    Background mixing_point{shell, jack.client(listen + " --sources 4")};
    await_word(mixing_point, "locked", 4);
    const Outcome second = shell.run(jack.client(listen));
    CHECK(second.status == 1);
    CHECK_THAT(second.err, ContainsSubstring("the port is in use"));

    shell.ok(fmt::format("for i in 1 2 3; do echo hello >/dev/udp/127.0.0.1/{}; done", port));
    shell.ok(source(5, "--seconds 1"));
    shell.ok(source(4, "--seconds 1 --timing-error 30ms"));
    for (int number = 1; number <= 4; ++number) {
        await_word(mixing_point, "locked", number);
    }

    for (std::size_t index = 0; index < 3; ++index) {
        const Outcome outcome = sources[index].stop();
        INFO(outcome.out);
        CHECK(outcome.status == 0);
        const auto summary = nlohmann::json::parse(outcome.out);
        CHECK(std::abs(summary["timing_error_ns"].get<double>()) <= 68);
        CHECK(std::abs(summary["phase_error_deg"].get<double>()) <= 2.8);
        CHECK(summary["xruns"].is_number_integer());
        CHECK(summary["loop_delay_ms"] >= 20);
    }
    // The rival's 30 ms never reached source 4.
    CHECK_THAT(sources[3].stop().out, ContainsSubstring("Source 4: locked at") && !ContainsSubstring("fast-advance"));
    const Outcome outcome = mixing_point.stop(SIGTERM);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, ContainsSubstring("3 malformed, 25 stray, 25 rival"));
}

TEST_CASE("With a key, only a source that has it is steered, and the others are told why") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    const int port = free_port();
    shell.write("ours.key", "the key that both ends hold\n");
    shell.write("windows.key", "\xEF\xBB\xBFthe key that both ends hold \r\n\r\n");
    shell.write("other.key", "the key of another station\n");
    const auto source = [&](const std::string& options) {
        return jack.client(fmt::format("natlock source --device system --report-to {} {}", port, options));
    };
    const std::string listen =
        jack.client(fmt::format("natlock mixing-point --device system --listen {} --key-file ours.key", port));
    std::optional<Background> mixing_point{std::in_place, shell, listen};
    await_word(*mixing_point, "no-syncs");
    {
        const Background wrong{shell, source("--key-file other.key --timing-error 5ms")};
        await_error(*mixing_point, "that source probably has the wrong key");
        const Background without{shell, source("--timing-error 5ms")};
        await_error(*mixing_point, "that source probably has no key");
        await_error(wrong, "its key is probably different or missing");
        await_error(without, "If it has a key, give the same --key-file here");
    }
    CHECK_THAT(mixing_point->stop().out, ContainsSubstring("Source 1: no pictures") &&
                                             ContainsSubstring("0 malformed") && !ContainsSubstring(" 0 unauth"));

    mixing_point.emplace(shell, listen);
    Background ours{shell, source("--key-file windows.key --timing-error 20us --phase-error 90")};
    await_word(ours, "locked");
    mixing_point.reset();
    await_error(ours, "source 1: no tone: it was lost at 2");
    mixing_point.emplace(shell, listen);
    await_error(ours, "source 1: the tone is back at 2");
    await_word(*mixing_point, "locked");
    CHECK_THAT(ours.stop().out, ContainsSubstring("Datagrams ignored: 0 unauthenticated, 0 replayed."));
    await_error(*mixing_point, "source 1: its reports have stopped at 2");
    CHECK_THAT(mixing_point->err(), !ContainsSubstring("key"));
}

TEST_CASE("Corrections travel only as sound, and either end can be restarted") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024};
    const int port = free_port();
    const std::string listen = jack.client(fmt::format("natlock mixing-point --device system --listen {}", port));
    const std::string report =
        jack.client(fmt::format("natlock source --device system --report-to localhost:{} ", port));

    std::optional<Background> mixing_point{std::in_place, shell, listen};
    await_word(*mixing_point, "no-syncs");
    CHECK_THAT(last_row(*mixing_point), ContainsSubstring("normal"));
    jack.disconnect("natlock-mixing-point:out_0", "system:playback_1");

    Background source{shell, report + "--timing-error 50us --phase-error 90"};
    await_word(*mixing_point, "coarse");
    sleep_for(3_s);
    CHECK_THAT(last_row(source), ContainsSubstring("coarse +50.000 us +90.0 deg no-tone"));
    jack.connect("natlock-mixing-point:out_0", "system:playback_1");
    await_word(source, "locked");

    mixing_point.reset();
    await_word(source, "no-tone");
    mixing_point.emplace(shell, listen);
    await_word(*mixing_point, "locked");

    source.stop();
    await_word(*mixing_point, "no-syncs");
    const Background restarted{shell, report + "--phase-error -60"};
    await_word(restarted, "locked");
}
