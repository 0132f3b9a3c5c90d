#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"
#include "tests/support/sound_servers.hpp"

#include <fmt/format.h>

#include <algorithm>

using namespace natlock;
using namespace natlock::test;

namespace {

/// The channels of a PulseAudio sink, from 1, on which there is any sound while a command plays.
std::vector<int> sounding_channels(const Shell& shell, const PulseServer& pulse, const std::string& sink, int channels,
                                   const std::string& words) {
    shell.write("heard.raw", "");
    Background recorder{
        shell, pulse.client(fmt::format("parec -d {}.monitor --fix-channels --no-remix --latency-msec=50 --rate=48000 "
                                        "--format=s16le >heard.raw",
                                        sink))};
    REQUIRE(eventually([&] { return !shell.read("heard.raw").empty(); }));
    Background player{shell, pulse.client("natlock " + words)};
    std::vector<int> sounding;
    eventually([&] {
        const std::string bytes = shell.read("heard.raw");
        const std::size_t first = bytes.find_first_not_of('\0');
        sounding.clear();
        for (std::size_t at = first; at < bytes.size(); at = bytes.find_first_not_of('\0', at + 1)) {
            const int channel = static_cast<int>(at / 2) % channels + 1;
            if (std::ranges::count(sounding, channel) == 0) {
                sounding.push_back(channel);
            }
        }
        return !player.running() || (first != std::string::npos && bytes.size() > first + 50'000);
    });
    std::ranges::sort(sounding);
    return sounding;
}

} // namespace

TEST_CASE("Through PulseAudio, a tone leaves only the output that was asked for") {
    const Shell shell;
    const PulseServer pulse{shell};
    const auto refusal = [&](const std::string& words) {
        const Outcome outcome = shell.run(pulse.client("natlock " + words + " --seconds 0.1"));
        CHECK(outcome.status == 1);
        return outcome.err;
    };
    const nlohmann::json card = json_lines(shell.ok(pulse.client("natlock devices --json"))).at(0);
    CHECK(card["inputs"] == 2);
    CHECK(card["outputs"] == 2);
    CHECK(card["rate_hz"] == 48000);
    CHECK(sounding_channels(shell, pulse, "null", 2, "encode --device pulse") == std::vector{1});
    CHECK(sounding_channels(shell, pulse, "null", 2, "encode --device pulse --channel all") == std::vector{1, 2});
    CHECK_THAT(refusal("encode --device pulse --channel 3"), ContainsSubstring("no output channel 3: 'pulse' has 2"));
    CHECK_THAT(refusal("encode --device pulse --channel 40"), ContainsSubstring("'pulse' has 2"));
    CHECK_THAT(refusal("decode --device pulse --channel 4"), ContainsSubstring("no input channel 4: 'pulse' has 2"));

    shell.ok(pulse.client("pactl load-module module-null-sink sink_name=quad rate=48000 norewinds=1 "
                          "channel_map=front-left,front-right,rear-left,rear-right"));
    shell.ok(pulse.client("pactl set-default-sink quad"));
    CHECK(sounding_channels(shell, pulse, "quad", 4, "encode --device pulse") == std::vector{1});
    CHECK(sounding_channels(shell, pulse, "quad", 4, "encode --device pulse --channel 4") == std::vector{4});
    const std::string three = fmt::format("mixing-point --device pulse --sources 3 --listen {}", free_port());
    CHECK(sounding_channels(shell, pulse, "quad", 4, three) == std::vector{1, 2, 3});
    CHECK_THAT(shell.run(pulse.client("PULSE_SINK=null natlock encode --device pulse --channel 3 --seconds 0.1")).err,
               ContainsSubstring("'pulse' has 2"));

    shell.ok(pulse.client("pactl load-module module-null-sink sink_name=centred "
                          "channel_map=front-left,front-center,front-right,rear-center"));
    shell.ok(pulse.client("pactl set-default-sink centred"));
    CHECK_THAT(refusal("encode --device pulse"), ContainsSubstring("would mix the channels of 'pulse' (front-left, "));

    shell.ok(pulse.client("pactl load-module module-null-sink sink_name=mono channels=1"));
    shell.ok(pulse.client("pactl set-default-sink mono"));
    CHECK_THAT(refusal("encode --device pulse --channel 2"), ContainsSubstring("'pulse' has 1"));
}

TEST_CASE("`default` is the default of the direction, though ALSA's device of that name lacks it") {
    const Shell shell;
    const PulseServer pulse{shell};
    shell.write("pulse/alsa.conf", shell.read("pulse/alsa.conf") + "pcm.default { type asym playback.pcm pulse }\n");
    shell.ok(pulse.client("natlock decode --device default --seconds 0.1"));
    CHECK_THAT(shell.run(pulse.client("natlock encode --device default --channel 3 --seconds 0.1")).err,
               ContainsSubstring("'default' has 2"));
}

TEST_CASE("A JACK client's name is taken letter for letter") {
    const Shell shell;
    const JackServer jack{shell};
    const Background bracketed{shell, jack.client("jack_metro -b 60 -n 'Card (USB)'")};
    const Background longer{shell, jack.client("jack_metro -b 60 -n subsystem")};
    jack.await_port("Card (USB):60_bpm");
    jack.await_port("subsystem:60_bpm");
    for (const nlohmann::json& card : json_lines(shell.ok(jack.client("natlock devices --json")))) {
        CHECK(card["inputs"] == (card["name"] == "system" ? 4 : 1));
    }
    const Background decoder{shell, jack.client("natlock decode --device 'Card (USB)'")};
    jack.await_connection("Card (USB):60_bpm");
}

TEST_CASE("A line-up may leave by one device and return by another") {
    const Shell shell;
    const JackServer jack{shell};
    Background far_end{shell, jack.client("natlock decode --device system --channel 2")};
    jack.await_connection("natlock-decode:in_1");
    const Background loop{shell, jack.client("natlock lineup measure --device system --channel 1 --loop "
                                             "--send-device natlock-decode --send-channel 2")};
    CHECK(eventually([&] { return far_end.out().find("normal") != std::string::npos; }));
    CHECK_THAT(shell.ok(jack.tool("jack_lsp -c natlock-lineup:out_1")), ContainsSubstring("natlock-decode:in_1"));
    CHECK_THAT(shell.ok(jack.tool("jack_lsp -c natlock-lineup:in_0")), ContainsSubstring("system:monitor_1"));
}
