// The LV2 bundles in jalv, and the standalone programs, on a JACK server of their own.
#include "tests/plugins/host/host.hpp"
#include "tests/plugins/screen.hpp"
#include "tests/support/sound_servers.hpp"

using namespace natlock;
using namespace natlock::test;

namespace {

/// The rows of `natlock decode` for a second of a JACK port.
std::vector<std::vector<std::string>> tones_on(const Shell& shell, const JackServer& jack, const std::string& port) {
    jack.await_port(port);
    shell.ok(jack.client("jack_rec -f heard.wav -d 1 -b 32 -B 131072 '" + port + "'"));
    std::vector<std::vector<std::string>> rows;
    for (const std::string& line : split(shell.ok("natlock decode heard.wav --format csv | sed '1d;/no-tone/d'"))) {
        rows.push_back(split(line, ','));
    }
    return rows;
}

} // namespace

TEST_CASE("the LV2 Sender plays Normal in jalv, and the other three pass it on") {
    const Shell shell;
    const JackServer jack{shell};
    const auto jalv = [&](const std::string& id, const std::string& name = "") {
        return jack.client("LV2_PATH='" + (binary_dir() / "plugins/lv2").string() + "' jalv -i -n " +
                           (name.empty() ? id : name) + " urn:natlock:" + id);
    };
    Background sender{shell, jalv("sender")};
    Background simulator{shell, jalv("simulator")};
    Background equaliser{shell, jalv("equaliser")};
    Background monitor{shell, jalv("monitor")};
    jack.connect("sender:audio_out_1", "simulator:audio_in_1");
    jack.connect("simulator:audio_out_1", "equaliser:audio_in_1");
    jack.connect("equaliser:audio_out_1", "monitor:audio_in_1");
    for (const std::string port : {"sender:audio_out_2", "monitor:audio_out_1"}) {
        const auto rows = tones_on(shell, jack, port);
        REQUIRE_FALSE(rows.empty());
        for (const auto& row : rows) {
            CHECK(row[3] == "normal");
        }
        CHECK_THAT(std::stod(rows.back()[4]), WithinAbs(1172.915, 0.5));
        CHECK_THAT(std::stod(rows.back()[5]), WithinAbs(-18, 0.2));
    }
    // A note changes the tone, and the Monitor's notes make a second Sender follow.
    Background follower{shell, jalv("sender", "follower")};
    Background keys{shell, jack.client("jack_midiseq keys 48000 0 65 47999")};
    jack.connect("monitor:out", "follower:in");
    jack.connect("keys:out", "sender:in");
    CHECK(eventually([&] {
        const auto rows = tones_on(shell, jack, "follower:audio_out_1");
        return !rows.empty() && rows.back()[3] == "advance";
    }));
    for (Background* host : {&follower, &monitor, &equaliser, &simulator, &sender}) {
        CHECK(host->stop(SIGINT).status == 0);
    }
}

TEST_CASE("the standalone Sender plays on JACK, and opens again on Normal at the same level") {
    const Screen screen;
    const Shell& shell = screen.shell;
    const JackServer jack{shell};
    const std::string command = jack.client("XDG_CONFIG_HOME=\"$PWD\" natlock-tone-sender");
    Background program{shell, command};
    const auto rows = tones_on(shell, jack, "natlock-tone-sender:out_1");
    REQUIRE_FALSE(rows.empty());
    CHECK(rows.back()[3] == "normal");

    // The pointer gives the switch the keyboard, as a user would, and 6 is Advance.
    const std::string window = "xdotool search --sync --onlyvisible --name 'Natlock Tone Sender' ";
    const auto plays_advance = [&] {
        const auto heard = tones_on(shell, jack, "natlock-tone-sender:out_1");
        return !heard.empty() && heard.back()[3] == "advance";
    };
    CHECK(eventually([&] {
        shell.ok(window + "windowfocus mousemove --window %1 277 150 click 1 && xdotool key 6");
        return plays_advance();
    }));
    // A level is typed on the knob, which keeps the focus to be turned down by a tenth of its range. Then Line-up is
    // pressed, and has the focus for the last key.
    shell.ok(window + "mousemove --window %1 796 255 click 1 && xdotool key minus 2 1 Return Next && " + window +
             "mousemove --window %1 630 164 click 1 && xdotool key 7");
    CHECK(eventually([&] {
        const auto heard = tones_on(shell, jack, "natlock-tone-sender:out_1");
        return heard.empty() || heard.back()[3] != "advance";
    }));
    CHECK(program.stop(SIGTERM).status == 0);

    Background again{shell, command};
    const auto heard = tones_on(shell, jack, "natlock-tone-sender:out_1");
    REQUIRE(heard.size() == 1);
    CHECK(heard[0][3] == "normal");
    CHECK_THAT(std::stod(heard[0][5]), WithinAbs(-27, 0.2));
    CHECK(again.stop(SIGINT).status == 0);
}

TEST_CASE("standalone programs offer unconnected outputs, and come back with the sound server") {
    const Screen screen;
    const Shell& shell = screen.shell;
    JackServer jack{shell};
    const auto start = [&](const std::string& name) { return jack.client("XDG_CONFIG_HOME=\"$PWD\" natlock-" + name); };
    Background sender{shell, start("tone-sender")};
    Background simulator{shell, start("line-simulator")};
    Background equaliser{shell, start("line-equaliser")};
    for (const bool restarted : {false, true}) {
        CAPTURE(restarted);
        if (restarted) {
            jack.process().stop(SIGTERM);
            jack.start(48000);
        }
        for (const std::string name : {"natlock-line-simulator", "natlock-line-equaliser"}) {
            jack.await_port(name + ":out_2");
            jack.await_connection(name + ":in_1");
            CHECK(shell.ok(jack.tool("jack_lsp -c " + name + ":out_1")) == name + ":out_1\n");
        }
        // The Sender plays to the looped card, to which the Simulator listens.
        jack.connect("natlock-line-simulator:out_1", "system:playback_4");
        CHECK(eventually([&] {
            const auto heard = tones_on(shell, jack, "system:monitor_4");
            return !heard.empty() && heard.back()[3] == "normal";
        }));
    }
    for (Background* program : {&equaliser, &simulator, &sender}) {
        CHECK(program->stop(SIGINT).status == 0);
    }
}

TEST_CASE("the standalone Sender comes back with a card") {
    const Screen screen;
    const Shell& shell = screen.shell;
    PulseServer pulse{shell};
    Background sender{shell, pulse.client("XDG_CONFIG_HOME=\"$PWD\" natlock-tone-sender")};
    const auto is_playing = [&] { return !shell.run(pulse.client("pactl list short sink-inputs")).out.empty(); };
    CHECK(eventually(is_playing));
    pulse.process().stop(SIGTERM);
    pulse.start();
    CHECK(eventually(is_playing));
    CHECK(sender.stop(SIGINT).status == 0);
}

TEST_CASE("a standalone program explains itself without a display") {
    const Shell shell;
    // With no name at all, JUCE would try the first display.
    const std::string program = "DISPLAY=none natlock-" + GENERATE(from_range(all_plugins));
    CHECK_THAT(shell.ok(program + " --help"), ContainsSubstring("Usage"));
    CHECK(shell.run(program + " --nonsense").status == 2);
    const Outcome outcome = shell.run(without_sound() + program);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("no X display"));
}
