#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"
#include "tests/support/sound_servers.hpp"
#include "tests/support/tone_signal.hpp"

#include <fmt/format.h>

#include <algorithm>

using namespace natlock;
using namespace natlock::test;

namespace {

void await_text(const Background& program, const std::string& text) {
    const bool shown = eventually([&] { return program.out().find(text) != std::string::npos; });
    INFO("waiting for '" << text << "' in\n" << program.out() << program.err());
    REQUIRE(shown);
}

void check_refused(const Outcome& outcome, int status, const std::string& message) {
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, ContainsSubstring(message));
    CHECK(split(outcome.err).size() == 1); // and no library has had its say
}

void check_stopped(const Outcome& outcome, const std::string& card) {
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("'" + card + "' has stopped: it was unplugged"));
}

std::vector<nlohmann::json> tones_in(const std::string& rows) {
    std::vector<nlohmann::json> spans = json_lines(rows);
    std::erase_if(spans, [](const nlohmann::json& span) { return span["command"] == "no-tone"; });
    return spans;
}

} // namespace

TEST_CASE("Without a card, each live command says what to do, and nothing else") {
    const Shell shell;
    const int port = free_port();
    for (const std::string& command :
         {std::string{"encode"}, std::string{"decode"}, std::string{"lineup send"}, std::string{"lineup measure"},
          fmt::format("mixing-point --listen {}", port), fmt::format("source --report-to {}", port)}) {
        check_refused(shell.run(fmt::format("{}natlock {} --device usb", without_sound(), command)), 1,
                      "no sound card found: plug one in");
    }
    const Outcome list = shell.run(without_sound() + "natlock devices --json");
    check_refused(list, 0, "no sound card found");
    CHECK(list.out.empty());
    CHECK_THAT(shell.run(without_sound() + "NATLOCK_DEBUG=1 natlock devices").err, ContainsSubstring("jack server"));
}

TEST_CASE("The MP3 library's notes on a damaged file stay off the terminal") {
    const Shell shell;
    shell.ok("natlock encode --tone normal --seconds 4 -o a.mp3");
    std::string bytes = shell.read("a.mp3");
    shell.write("a.mp3", bytes.replace(bytes.size() / 2, 700, 700, 'x'));
    const std::string notes = "natlock decode a.mp3 2>&1 >/dev/null | grep -v '^natlock: '";
    CHECK_FALSE(shell.run("NATLOCK_DEBUG=1 " + notes).out.empty());
    CHECK(shell.run(notes).out.empty());
}

TEST_CASE("Options that do not go together are refused") {
    const Shell shell;
    const auto [words, message] = GENERATE(table<std::string, std::string>({
        {"decode", "give either a FILE"},
        {"decode a.wav --device x", "give either a FILE"},
        {"decode a.wav --record b.wav", "--record goes with --device"},
        {"decode a.wav --buffer 64", "--buffer goes with --device"},
        {"decode --device x --record -", "--record needs a file"},
        {"decode --device x --raw s16", "describe a file"},
        {"encode -o a.wav --device x", "give either -o FILE"},
        {"lineup send --device x --encoding f32", "--encoding goes with -o"},
        {"lineup measure a.wav --loop", "go with --device"},
        {"lineup measure --device x --send-channel 2", "--send-channel goes with --loop"},
        {"lineup measure --device x --send-device y", "--send-device goes with --loop"},
        {"decode a.wav --reconnect", "--reconnect goes with --device"},
        {"source --device x --report-to host:99999", "is not HOST:PORT"},
    }));
    check_refused(shell.run(without_sound() + "natlock " + words), 2, message);
}

TEST_CASE("A JACK server is listed, and what it cannot do is refused with advice") {
    const Shell shell;
    const JackServer jack{shell, 44100};
    const Outcome list = shell.run(jack.client("natlock devices --json"));
    CHECK(list.err.empty());
    const nlohmann::json card = json_lines(list.out).at(0);
    CHECK(card["name"] == "system");
    CHECK(card["system"] == "JACK");
    CHECK(card["outputs"] == 4);
    CHECK(card["rate_hz"] == 44100);

    const auto run = [&](const std::string& words) { return shell.run(jack.client("natlock " + words)); };
    check_refused(run("decode --device usb"), 1, "no sound card matches 'usb': choose from 1 'system'");
    check_refused(run("decode --device 1 --rate 48000"), 1, "leave out --rate to use its own 44100 Hz");
    check_refused(run("encode --device SYS --channel 5"), 1, "there is no output channel 5");
    check_refused(run("decode --device system --record no/such.wav"), 1, "cannot write to no/such.wav");
}

TEST_CASE("A script played to a card is decoded and recorded from it") {
    const Shell shell;
    const JackServer jack{shell};
    const std::vector<Sent> sent = random_commands(50, 48000, 5);
    std::string script = "no-tone 0.5s\n";
    for (const Sent& cue : sent) {
        script += fmt::format("{} 40ms\n", name_of(cue.command));
    }
    shell.write("script.txt", script);

    Background decoder{shell,
                       jack.client("natlock decode --device system --channel 2 --format json --record heard.wav")};
    jack.await_connection("natlock-decode:in_1");
    shell.ok(jack.client("natlock encode script.txt --device system --channel 2 --level -12"));
    const Outcome outcome = decoder.stop();
    REQUIRE(outcome.status == 0);

    const std::vector<nlohmann::json> heard = tones_in(outcome.out);
    REQUIRE(heard.size() == sent.size());
    for (std::size_t i = 0; i < sent.size(); ++i) {
        CHECK(heard[i]["channel"] == 2);
        CHECK(heard[i]["command"] == name_of(sent[i].command));
        CHECK_THAT(heard[i]["duration_s"].get<double>(), WithinAbs(0.04, 0.002));
        CHECK_THAT(heard[i]["level_dbfs"].get<double>(), WithinAbs(-12, 0.5));
    }
    const std::vector<float> recording = shell.read_audio("heard.wav");
    CHECK(json_lines(outcome.out).back()["end_sample"] == recording.size());
    CHECK_THAT(*std::max_element(recording.begin(), recording.end()), WithinAbs(0.2512, 0.001));
}

TEST_CASE("The tone switch obeys its keys, each change is shown at once, and Ctrl-C fades the tone") {
    const Shell shell;
    const JackServer jack{shell};
    Background decoder{shell, jack.client("natlock decode --device system --channel 1 --record heard.wav")};
    jack.await_connection("natlock-decode:in_0");
    shell.ok("mkfifo keys");
    Background tone_switch{shell, jack.client("natlock encode --device system <>keys")};
    await_text(decoder, "normal");
    for (const Command tone : all_tones) {
        const std::size_t rows = split(decoder.out()).size();
        shell.ok(fmt::format("printf {} >keys", index_of(tone) + 1));
        REQUIRE(eventually([&] { return split(decoder.out()).size() > rows; }));
        CHECK_THAT(split(decoder.out()).back(), ContainsSubstring(fmt::format(" {} ", name_of(tone))));
    }
    CHECK(tone_switch.stop().status == 0);
    await_text(decoder, "no-tone");
    CHECK_THAT(decoder.stop().out, ContainsSubstring("Channel 1: 9 commands in"));

    // The tone's peak is 0.126. Cut off short, its last cycle would still reach that.
    std::vector<float> heard = shell.read_audio("heard.wav");
    while (!heard.empty() && heard.back() == 0) {
        heard.pop_back();
    }
    REQUIRE(heard.size() > 1000);
    CHECK(*std::max_element(heard.end() - 30, heard.end()) < 0.02);
    CHECK(*std::max_element(heard.end() - 300, heard.end()) > 0.12);
}

TEST_CASE("On a terminal the decoder lights a lamp, reads its meters, and quits on q") {
    const Shell shell;
    const JackServer jack{shell};
    const Background tone{shell, jack.client("natlock encode --device system --tone advance --level -20")};
    shell.ok("mkfifo keys");
    Background terminal{shell, jack.client("TERM=xterm NO_COLOR=1 SHELL=/bin/sh script -qefc "
                                           "'natlock decode --device system --channel 1' /dev/null <>keys")};
    await_text(terminal, "[     ]  [     ]  [     ]  [     ]  [     ]  [#####]  [     ]  [     ]");
    await_text(terminal, "level -20.0 dBFS   error  +0.0 Hz");
    shell.ok("printf q >keys");
    const Outcome outcome = terminal.wait();
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, ContainsSubstring("Channel 1: "));
}

TEST_CASE("When the server goes, the job ends with a message and keeps what it has") {
    const Shell shell;
    JackServer jack{shell};
    Background tone{shell, jack.client("natlock encode --device system")};
    Background decoder{shell, jack.client("natlock decode --device system --record heard.flac")};
    await_text(decoder, "normal");
    jack.process().signal(SIGTERM);
    for (Background* program : {&tone, &decoder}) {
        check_stopped(program->wait(20_s), "system");
    }
    CHECK_THAT(decoder.out(), ContainsSubstring("Channel 1: 1 command in"));
    CHECK(shell.ok("soxi -c heard.flac") == "4\n");
    CHECK_THAT(shell.ok("natlock decode heard.flac"), ContainsSubstring("normal"));
}

TEST_CASE("A server that freezes is not waited on for ever") {
    const Shell shell;
    PulseServer pulse{shell};
    Background tone{shell, pulse.client("natlock encode --device pulse")};
    Background decoder{shell, pulse.client("natlock decode --device pulse")};
    await_text(decoder, "normal");
    sleep_for(0.7_s);
    pulse.process().signal(SIGSTOP);
    for (Background* program : {&tone, &decoder}) {
        check_stopped(program->wait(20_s), "pulse");
    }
}

TEST_CASE("A card that is slow to wake is not taken for one that has gone") {
    const Shell shell;
    const PulseServer pulse{shell};
    shell.ok(pulse.client("pactl suspend-sink null 1"));
    Background tone{shell, pulse.client("natlock encode --device pulse --seconds 1")};
    REQUIRE(eventually([&] { return !shell.ok(pulse.client("pactl list short sink-inputs")).empty(); }));
    sleep_for(2.2_s);
    shell.ok(pulse.client("pactl suspend-sink null 0"));
    const Outcome outcome = tone.wait();
    INFO(outcome.err);
    CHECK(outcome.status == 0);
}

TEST_CASE("An equaliser brings a weak tone within reach of a live decoder and a source") {
    const Shell shell;
    const JackServer jack{shell};
    const Background tone{shell, jack.client("natlock encode --device system --tone retard --level -58")};
    jack.await_connection("natlock-encode:out_0");
    shell.ok("natlock equalise --gain 40 --save-eq eq.json");
    const std::string source =
        jack.client(fmt::format("natlock source --device system --json --seconds 1 --report-to {}", free_port()));
    CHECK(nlohmann::json::parse(shell.ok(source))["command"] == "no-tone");
    CHECK(nlohmann::json::parse(shell.ok(source + " --eq eq.json"))["command"] == "retard");

    const std::string rows =
        shell.ok(jack.client("natlock decode --device system --seconds 1 --eq eq.json --format json"));
    const nlohmann::json heard = tones_in(rows).at(0);
    CHECK_THAT(heard["level_dbfs"].get<double>(), WithinAbs(-18, 0.3));
    CHECK(heard["end_sample"] == 48000);
}

TEST_CASE("The line-up is sent and measured on cards, and timed round a loop") {
    const Shell shell;
    const JackServer jack{shell};
    Background meter{shell, jack.client("natlock lineup measure --device system --channel 1 --level -20 --json")};
    jack.await_connection("natlock-lineup:in_0");
    Background sender{shell, jack.client("natlock lineup send --device system --level -20")};
    const std::string loop = "natlock lineup measure --device system --loop ";
    Background open_loop{shell, jack.client(loop + "--send-channel 3 --channel 4 --json")};
    const std::string text =
        shell.ok(jack.client(loop + "--send-channel 2 --channel 2 --save-eq loop.json --record loop.wav --check"));
    // One period: 2048 samples at 48 kHz.
    CHECK_THAT(text, ContainsSubstring("42.67 ms") && ContainsSubstring("over the 40 ms"));
    CHECK_THAT(text, ContainsSubstring("Measured 2"));
    CHECK_FALSE(shell.read("loop.json").empty());
    // The lead-in of 0.5 s, and that period.
    CHECK_THAT(shell.ok("natlock lineup measure loop.wav --check"), ContainsSubstring("sequence at 0.543 s"));

    CHECK(sender.wait().status == 0);
    const nlohmann::json line = nlohmann::json::parse(meter.wait().out);
    CHECK(line["verdict"] == "pass");
    CHECK(line["round_trip_s"].is_null());
    REQUIRE(line["tones"].size() == 8);
    for (const Command tone : all_tones) {
        const nlohmann::json& measured = line["tones"][index_of(tone)];
        CHECK_THAT(measured["frequency_hz"].get<double>(), WithinAbs(tone_hertz(tone), 0.1));
        CHECK_THAT(measured["level_dbfs"].get<double>(), WithinAbs(-20, 0.1));
    }
    const nlohmann::json dead = nlohmann::json::parse(open_loop.wait().out);
    CHECK(dead["verdict"] == "fail");
    CHECK(dead["round_trip_s"].is_null());
}

TEST_CASE("A closed pipe leaves the recording whole") {
    const Shell shell;
    const JackServer jack{shell};
    const Outcome outcome =
        shell.run("{ sleep 0.2; " + jack.client("natlock decode --device system --record heard.wav; } | true"));
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("cannot write to standard output"));
    CHECK(shell.ok("soxi -r heard.wav") == "48000\n");
}

TEST_CASE("Xruns are counted and shown") {
    const Shell shell;
    const JackServer jack{shell, 48000, 1024, JackServer::Lateness::loses_audio};
    Background source{shell,
                      jack.client(fmt::format("natlock source --device system --json --report-to {}", free_port()))};
    jack.await_connection("natlock-source:in_0");
    const Background tone{shell, jack.client("natlock encode --device system")};
    jack.await_connection("natlock-encode:out_0");
    for (int stalls = 0; stalls < 3; ++stalls) {
        source.signal(SIGSTOP);
        sleep_for(150_ms);
        source.signal(SIGCONT);
        sleep_for(400_ms);
    }
    const Outcome outcome = source.stop();
    const nlohmann::json summary = nlohmann::json::parse(outcome.out);
    CHECK(summary["xruns"] >= 1);
    CHECK(summary["timing_error_ns"] == 0);
    CHECK(summary["phase_error_deg"] == 0);
    CHECK_THAT(outcome.err, ContainsSubstring("on 'system', where sound may have been lost"));
}
