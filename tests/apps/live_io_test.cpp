#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"

#include "commands/live/mixing_channel.hpp"
#include "commands/live/play.hpp"
#include "io/card/card_exchange.hpp"
#include "io/card/port_audio.hpp"
#include "io/errors.hpp"
#include "io/net/udp_socket.hpp"

#include <natlock/internal/noise.hpp>

#include <portaudio.h>

#include <algorithm>
#include <numeric>

using namespace natlock;
using namespace natlock::app;
using namespace natlock::test;

namespace {

const std::vector<CardInfo> cards{{1, "HDA Intel: ALC892 Analog (hw:0,0)", "ALSA", 2, 8, 44.1_kHz},
                                  {2, "HDA Intel: HDMI 7 (hw:0,7)", "ALSA", 0, 8, 44.1_kHz},
                                  {3, "USB Audio CODEC (hw:1,0)", "ALSA", 2, 2, 48_kHz, true, true},
                                  {4, "system", "JACK", 2, 2, 48_kHz},
                                  {5, "system-monitor", "JACK", 2, 0, 48_kHz}};

} // namespace

TEST_CASE("A card is chosen by number, name or part of its name") {
    CHECK(choose_card(cards, "2", Direction::output).number == 2);
    CHECK(choose_card(cards, "usb", Direction::input, true).number == 3);
    CHECK(choose_card(cards, "hw:1", Direction::input, true).number == 3);
    CHECK(choose_card(cards, "default", Direction::input).number == 3);
    CHECK(choose_card(cards, "System", Direction::input).number == 4);
    CHECK(choose_card(cards, "intel", Direction::input).number == 1); // the other has no inputs
}

TEST_CASE("A card that cannot be used is refused with advice") {
    CHECK_THROWS_WITH(choose_card({}, "usb", Direction::input), ContainsSubstring("no sound card found: plug one in"));
    CHECK_THROWS_WITH(choose_card(cards, "7", Direction::output),
                      ContainsSubstring("no sound card matches '7': choose from 1 'HDA"));
    CHECK_THROWS_WITH(choose_card(cards, "intel", Direction::output),
                      ContainsSubstring("more than one sound card: give the number"));
    CHECK_THROWS_WITH(choose_card(cards, "hdmi", Direction::input), ContainsSubstring("has no inputs"));
    CHECK_THROWS_WITH(check_channel(cards[2], Direction::output, 2, 3),
                      ContainsSubstring("there is no output channel 3"));
    const StreamPlan plan{"", {cards[2], 1}, {}, 8_kHz, {}};
    CHECK_THAT(card_refusal(paDeviceUnavailable, plan), ContainsSubstring("is busy: close the program"));
    CHECK_THAT(card_refusal(paInvalidSampleRate, plan),
               ContainsSubstring("will not run at 8000 Hz: leave out --rate to use its own 48000 Hz"));
}

TEST_CASE("Where inputs and outputs are separate devices, one name finds each") {
    std::vector<CardInfo> split_cards{{0, "Speakers (USB)", "Core Audio", 0, 2, 48_kHz},
                                      {0, "Microphone (USB)", "Core Audio", 1, 0, 48_kHz}};
    complete_list(split_cards);
    for (const char* device : {"usb", "default"}) {
        CHECK(choose_card(split_cards, device, Direction::output, true).number == 1);
        CHECK(choose_card(split_cards, device, Direction::input, true).number == 2);
    }
    CHECK(choose_card(cards, "intel", Direction::output, true).number == 1); // which has both
}

TEST_CASE("ALSA's names are told from the names in the list") {
    for (const char* name : {"hw:1", "hw:CARD=Audio,DEV=0", "plughw:1,0", "surround51:CARD=PCH"}) {
        CHECK(is_alsa_name(name));
    }
    for (const char* name : {"", "hw:", ":0", "pulse", "HDA Intel: ALC892", "intel: alc", "(hw:0,0)"}) {
        CHECK_FALSE(is_alsa_name(name));
    }
}

TEST_CASE("A card is opened with a number of channels that it takes, and that keeps them apart") {
    CHECK(channels_to_open(std::vector{2, 6, 8}, Direction::output, 1) == 8);
    CHECK(channels_to_open(std::vector{2, 6, 8}, Direction::input, 3) == 6);
    CHECK(channels_to_open(std::vector{1, 2}, Direction::input, 1) == 2);
    CHECK(channels_to_open(std::vector{1}, Direction::input, 1) == 1);
    CHECK(channels_to_open(std::vector{1, 2, 10, 18}, Direction::output, 1) == 2);
    CHECK(channels_to_open(std::vector{1, 2, 10, 18}, Direction::output, 3) == 10);
}

TEST_CASE("A sound server is given only the channels that it will not mix") {
    using Names = std::vector<std::string>;
    CHECK(unmixed_channels(Names{"front-left", "front-right", "front-center", "lfe", "rear-left", "rear-right"}) == 6);
    CHECK(unmixed_channels(Names{"front-left", "front-right", "lfe"}) == 2);
    CHECK(unmixed_channels(Names{"front-left", "front-right", "rear-left", "rear-right", "aux0", "aux1"}) == 4);
    CHECK(unmixed_channels(Names{"front-left", "front-center", "front-right", "rear-center"}) == 0);
    CHECK(unmixed_channels(Names{"aux0", "aux1", "aux2"}) == 0);
}

TEST_CASE("A card's spare outputs are silent, and its spare inputs ignored") {
    CardExchange exchange{8_kHz, 1, 3, [](std::span<float> frames) { std::iota(frames.begin(), frames.end(), 1.0F); }};
    exchange.set_card_channels(2, 4);
    const std::vector<float> input{1, 2, 3, 4, 5, 6};
    std::vector<float> output(12, 9);
    exchange.hold(true);
    exchange.transfer(input, output, false);
    CHECK(output == std::vector<float>(12));
    exchange.hold(false);
    exchange.transfer(input, output, false);
    CHECK(output == std::vector<float>{1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0});
    CHECK(exchange.rendered_frames() == 3);
    std::vector<std::vector<float>> heard;
    exchange.take(heard, 100);
    CHECK(heard == std::vector<std::vector<float>>{{1, 3, 5, 1, 3, 5}});
}

TEST_CASE("Input that the program is too slow to take is lost in whole blocks, and counted") {
    CardExchange exchange{8_kHz, 2, 0, {}};
    std::vector<float> second(2 * 8000);
    std::iota(second.begin(), second.end(), 0.0F);
    second[0] = NAN;
    for (int count = 0; count < 6; ++count) {
        exchange.transfer(second, {}, count == 0);
    }
    CHECK(exchange.xruns() == 1 + 2);
    std::vector<std::vector<float>> channels;
    REQUIRE(exchange.take(channels, 100'000) == 4 * 8000);
    CHECK(channels[0][0] == 0);
    CHECK(channels[0].back() == 15998);
    CHECK(channels[1].back() == 15999);
}

TEST_CASE("Output fades to silence, and a detached renderer is left alone") {
    int calls = 0;
    CardExchange exchange{48_kHz, 0, 1, [&](std::span<float> frames) {
                              std::fill(frames.begin(), frames.end(), 1.0F);
                              ++calls;
                          }};
    std::vector<float> output(480);
    exchange.fade();
    exchange.transfer({}, output, false);
    CHECK(output[0] > 0.999F);
    CHECK_THAT(output[119], WithinAbs(0.5, 0.001));
    CHECK(std::is_sorted(output.rbegin(), output.rend()));
    CHECK(output[240] == 0);
    CHECK(exchange.silent_frames() == 240);
    exchange.detach();
    exchange.transfer({}, output, false);
    CHECK(calls == 1);
}

TEST_CASE("Xruns never become a correction") {
    enum Damage { dropped, silenced, repeated };
    const Damage damage = GENERATE(dropped, silenced, repeated);
    const Hertz rate = GENERATE(44.1_kHz, 48_kHz);
    const std::size_t buffer = GENERATE(16U, 32U, 48U, 64U, 128U, 192U, 256U, 441U, 512U, 1024U);
    CAPTURE(damage, rate, buffer);
    Encoder encoder{rate};
    encoder.select(Command::normal);
    CardExchange exchange{rate, 1, 0, {}};
    Decoder decoder{rate};
    std::vector<float> block(buffer);
    std::vector<std::vector<float>> heard;
    int corrections = 0;
    const auto hear = [&](bool xrun) {
        exchange.transfer(block, {}, xrun);
        exchange.take(heard, buffer);
        decoder.process(heard[0], [&](const ToneChange& change) { corrections += is_correction(change.command); });
    };
    const auto run_clean = [&](Seconds time) {
        for (SampleCount left = to_samples(time, rate); left > 0; left -= std::ssize(block)) {
            encoder.process(block);
            hear(false);
        }
    };

    Random random{buffer, 0};
    std::vector<float> lost(buffer);
    for (int burst = 0; burst < 100; ++burst) {
        run_clean(100_ms + 100_ms * random.uniform());
        for (int xrun = 0; xrun <= burst % 10; ++xrun) {
            encoder.process(lost);
            if (damage == dropped) {
                encoder.process(block);
            } else if (damage == silenced) {
                std::fill(block.begin(), block.end(), 0.0F);
            }
            hear(true);
        }
    }
    run_clean(100_ms);
    CHECK(corrections == 0);
    CHECK(decoder.command() == Command::normal);
}

TEST_CASE("The audio callback allocates nothing") {
    MixingChannel channel{1, GENERATE(ControllerKind::classic, ControllerKind::predictive), 48_kHz, line_up_level};
    CardExchange exchange{48_kHz, 2, 2, route({[&](std::span<float> samples) { channel.process(samples); }}, 2, 2)};
    const std::vector<float> input(2 * 1920);
    std::vector<float> output(input.size());
    const std::size_t count = count_allocations([&] {
        // Nothing empties the queues, and the source restarts half way.
        for (std::uint32_t picture = 0; picture < 600; ++picture) {
            channel.offer({1, picture / 300, picture, 1_ms, 90_deg});
            exchange.transfer(input, output, false);
        }
    });
    CHECK(count == 0);
    CHECK(*std::max_element(output.begin(), output.end()) > 0.12F);
}

TEST_CASE("Addresses are read in their usual forms") {
    CHECK(parse_address("studio:5000").text() == "studio:5000");
    CHECK(parse_address("0.0.0.0").text() == "0.0.0.0:4429");
    CHECK(parse_address("5000").text() == "127.0.0.1:5000");
    CHECK(parse_address(":5000").text() == "127.0.0.1:5000");
    CHECK(parse_address("[::1]:5000").text() == "[::1]:5000");
    CHECK(parse_address("::1").text() == "[::1]:4429");
    for (const char* wrong : {"", "studio:", "studio:0", "studio:65536", "studio:-1", "studio:80x"}) {
        CHECK_THROWS_AS(parse_address(wrong), UsageError);
    }
}
