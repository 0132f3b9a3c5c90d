// `decode --device` as a logger that is left running.

#include "tests/support/json.hpp"
#include "tests/support/live_loop.hpp"
#include "tests/support/sound_servers.hpp"

#include <fmt/format.h>

using namespace natlock;
using namespace natlock::test;

namespace {

/// By GNU date.
double epoch_seconds(const Shell& shell, const std::string& time) {
    return std::stod(shell.ok(fmt::format("date -d '{}' +%s.%N", time)));
}

} // namespace

TEST_CASE("A lost tone is reported at once, and after kill -9 the recording has it, at the same time of day") {
    const Shell shell;
    const JackServer jack{shell};
    shell.write("line.wav", "last night");
    const double before = epoch_seconds(shell, "now");
    Background logger{shell,
                      jack.client("TZ=ABC-5:30 natlock decode --device system --channel 1 --json --record line.wav")};
    await_error(logger, "channel 1: no tone since the start");
    const double after = epoch_seconds(shell, "now");
    const std::string send = jack.client("natlock encode --device system --tone advance --seconds 1.5");
    shell.ok(send);
    await_error(logger, "warning: channel 1: no tone: it was lost at 2");
    shell.ok(send);
    await_error(logger, "channel 1: the tone is back at 2");
    REQUIRE(eventually([&] { return split(logger.out()).size() == 4; }));
    const std::vector<nlohmann::json> rows = json_lines(logger.stop(SIGKILL).out);

    const std::string start = rows[1]["start_time"];
    CHECK(start.ends_with("+05:30"));
    CHECK(epoch_seconds(shell, start) > before - 0.5);
    CHECK(epoch_seconds(shell, start) < after);
    CHECK(shell.read("line.earlier-1.wav") == "last night");
    CHECK(std::stoi(shell.ok("soxi -s line.wav")) > rows[3]["end_sample"].get<int>() - 48000);
    const nlohmann::json recorded = json_lines(shell.ok("natlock decode line.wav --json")).at(1);
    CHECK(recorded["command"] == "advance");
    CHECK_THAT(epoch_seconds(shell, recorded["time"].get<std::string>() + "+05:30"),
               WithinAbs(epoch_seconds(shell, rows[1]["time"]), 0.003));
}

TEST_CASE("When the disk is full, the recording is kept and decoding goes on") {
    const Shell shell;
    const JackServer jack{shell};
    Background logger{shell, jack.client("prlimit --fsize=100000 natlock decode --device system --channel 1 "
                                         "--record line.wav")};
    await_error(logger, "The recording is kept up to");
    shell.ok(jack.client("natlock encode --device system --tone retard --seconds 1"));
    await_error(logger, "it was lost at");
    const Outcome outcome = logger.stop();
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.out, ContainsSubstring("Channel 1: 1 command in"));
    CHECK_THAT(outcome.err, ContainsSubstring("of audio was not recorded: cannot write to line.wav"));
    CHECK(shell.ok("soxi -c line.wav") == "1\n");
}

TEST_CASE("When the disk of the rows is full, the recording and the warnings go on") {
    const Shell shell;
    const JackServer jack{shell};
    Background logger{shell, jack.client("natlock decode --device system --channel 1 --record line.wav >/dev/full")};
    await_error(logger, "The rows stop at");
    shell.ok(jack.client("natlock encode --device system --tone retard --seconds 1"));
    await_error(logger, "it was lost at");
    CHECK(logger.stop().status == 1);
    CHECK_THAT(shell.ok("natlock decode line.wav"), ContainsSubstring("Channel 1: 1 command in"));
}

TEST_CASE("A lost card is a gap between the files of a split recording, and not a dropout") {
    const Shell shell;
    JackServer jack{shell};
    Background logger{shell, jack.client("natlock decode --device system --channel 1 --json --reconnect "
                                         "--record line.wav --split 1h")};
    await_error(logger, "no tone since the start");
    jack.process().stop(SIGTERM);
    jack.start(48000);
    REQUIRE(eventually([&] { return split(shell.ok("ls line-*.wav")).size() == 2; }));
    const std::vector<nlohmann::json> live = json_lines(logger.stop().out);
    const Outcome joined = shell.run("natlock decode --join line-*.wav --json");
    CHECK_THAT(joined.err, ContainsSubstring("there is a gap of"));
    const std::vector<nlohmann::json> recorded = json_lines(joined.out);
    REQUIRE(live.size() == 2);
    REQUIRE(recorded.size() == 2);
    CHECK(recorded[0]["end_sample"] == live[0]["end_sample"]);
    CHECK(recorded[1]["start_sample"] == live[1]["start_sample"]);
    CHECK(recorded[1]["end_sample"] == live[1]["end_sample"]);
}

TEST_CASE("A split recording is one unbroken tone to analyse --join") {
    const Shell shell;
    const JackServer jack{shell};
    const Background tone{shell, jack.client("natlock encode --device system")};
    jack.await_connection("natlock-encode:out_0");
    shell.ok(jack.client("natlock decode --device system --channel 1 --record line.wav --split 1s --seconds 3.5"));
    CHECK(shell.ok("soxi -s line-*.wav") == "48000\n48000\n48000\n24000\n");
    const Outcome joined = shell.run("natlock analyse --join line-*.wav --json");
    CHECK(joined.err.empty());
    CHECK(nlohmann::json::parse(joined.out)["duration_s"] == 3.5);
    CHECK(shell.run("natlock decode --device system --split 1h").status == 2);
}

TEST_CASE("A line-up that is killed leaves its recording") {
    const Shell shell;
    const JackServer jack{shell};
    Background meter{shell, jack.client("natlock lineup measure --device system --channel 1 --record heard.wav")};
    REQUIRE(eventually([&] { return shell.run("test $(soxi -s heard.wav) -gt 48000").status == 0; }));
    meter.stop(SIGKILL);
    CHECK(shell.read_audio("heard.wav").size() > 48000);
}

TEST_CASE("The commands of the example systemd units log a line and run a source, and stop cleanly") {
    const Shell shell;
    const JackServer jack{shell};
    const int port = free_port();
    shell.write("loop.key", "the key that both ends hold\n");
    // A unit's command, with what systemd and the user would put in it.
    const auto command_of = [&](const std::string& unit) {
        const std::string line = shell.ok(
            fmt::format("CARD=system MIXING_POINT=127.0.0.1:{} CREDENTIALS_DIRECTORY=. STATE_DIRECTORY=.; set -u\n"
                        "eval echo \"$(sed -n 's/^ExecStart=//p' '{}/examples/systemd/natlock-{}.service')\"",
                        port, source_dir().string(), unit));
        return jack.client(split(line).at(0));
    };
    Background logger{shell, command_of("logger")};
    Background source{shell, command_of("source")};
    await_error(logger, "no tone since the start");
    Background mixing_point{
        shell, jack.client(fmt::format("natlock mixing-point --device system --listen {} --key-file loop.key", port))};
    await_word(mixing_point, "locked");
    await_error(logger, "a tone is heard");
    sleep_for(1_s);

    const Outcome summary = source.stop(SIGTERM);
    CHECK(summary.status == 0);
    CHECK(nlohmann::json::parse(summary.out)["state"] == "locked");
    CHECK(logger.stop(SIGTERM).status == 0);
    CHECK_THAT(shell.ok("natlock decode --join line-2*.wav --format csv"), ContainsSubstring(",normal,"));
}
