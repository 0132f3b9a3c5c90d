#include "tests/support/catch.hpp"

#include "apps/commands/live/report_gate.hpp"
#include "apps/io/errors.hpp"
#include "apps/io/portaudio_session.hpp"

#include <portaudio.h>

#include <algorithm>
#include <numeric>

using namespace natlock;
using namespace natlock::app;
using namespace std::string_literals;

namespace {

const std::vector<CardInfo> cards{{1, "HDA Intel: ALC892 Analog (hw:0,0)", "ALSA", 2, 8, 44.1_kHz},
                                  {2, "HDA Intel: HDMI 7 (hw:0,7)", "ALSA", 0, 8, 44.1_kHz},
                                  {3, "USB Audio CODEC (hw:1,0)", "ALSA", 2, 2, 48_kHz, true, true},
                                  {4, "system", "JACK", 2, 2, 48_kHz},
                                  {5, "system-monitor", "JACK", 2, 0, 48_kHz}};

// Source 2, run 0x1971, picture 258, 0.5 ms late, 90 degrees early.
const std::string documented_report = "NATL\x01P\x00\x02\x00\x00\x00\x00\x00\x00\x19\x71\x00\x00\x01\x02"
                                      "\x00\x00\x00\x00\x1D\xCD\x65\x00\xFA\xA2\xB5\x80"s;

Datagram report_from(std::uint16_t port, int source, std::uint64_t run, std::uint32_t picture) {
    return {to_datagram(PictureReport{source, run, picture, 0_s, 0_deg}), {"127.0.0.1", port}};
}

} // namespace

TEST_CASE("A card is chosen by number, name or part of its name") {
    CHECK(choose_card(cards, "2", 0, 1).number == 2);
    CHECK(choose_card(cards, "usb", 1, 1).number == 3);
    CHECK(choose_card(cards, "hw:1", 1, 1).number == 3);
    CHECK(choose_card(cards, "default", 1, 0).number == 3);
    CHECK(choose_card(cards, "System", 1, 0).number == 4);
    CHECK(choose_card(cards, "intel", 1, 0).number == 1); // the other has no inputs
}

TEST_CASE("A card that cannot be used is refused with advice") {
    CHECK_THROWS_WITH(choose_card({}, "usb", 1, 0), ContainsSubstring("no sound card found: plug one in"));
    CHECK_THROWS_WITH(choose_card(cards, "7", 0, 1),
                      ContainsSubstring("no sound card matches '7': choose from 1 'HDA"));
    CHECK_THROWS_WITH(choose_card(cards, "intel", 0, 1),
                      ContainsSubstring("more than one sound card: give the number"));
    CHECK_THROWS_WITH(choose_card(cards, "hdmi", 1, 0), ContainsSubstring("has no inputs"));
    CHECK_THROWS_WITH(choose_card(cards, "usb", 0, 3), ContainsSubstring("there is no output channel 3"));
    CHECK_THAT(card_refusal(paDeviceUnavailable, cards[2], {}), ContainsSubstring("is busy: close the program"));
    CHECK_THAT(card_refusal(paInvalidSampleRate, cards[2], {8_kHz, 1, 0, {}}),
               ContainsSubstring("will not run at 8000 Hz: leave out --rate to use its own 48000 Hz"));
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

TEST_CASE("Datagrams are laid out as documented") {
    CHECK(to_datagram(PictureReport{2, 0x1971, 258, 0.5_ms, -90_deg}) == documented_report);
    const std::optional<PictureReport> report = parse_picture_report(documented_report);
    REQUIRE(report);
    CHECK(report->picture == 258);
    CHECK_THAT(report->timing_error / 1_ns, WithinAbs(500'000, 1e-6));
    CHECK_THAT(report->phase_error.value(), WithinAbs(-90, 1e-9));

    CHECK(to_datagram(Receipt{1, 2, 120_ms}) == "NATL\x01R\0\x01\0\0\0\0\0\0\0\x02\0\0\0\x78"s);
    CHECK(parse_receipt(to_datagram(Receipt{1, 2, {}})).value().loop_delay == std::nullopt);
}

TEST_CASE("A datagram is refused whole if any of it is wrong") {
    for (std::size_t size = 0; size < documented_report.size(); ++size) {
        CHECK_FALSE(parse_picture_report(documented_report.substr(0, size)));
    }
    CHECK_FALSE(parse_picture_report(documented_report + '\0'));
    CHECK_FALSE(parse_receipt(documented_report));
    // The mark, version, kind, source, timing and phase.
    for (const std::size_t byte : {0U, 4U, 5U, 6U, 20U, 28U}) {
        std::string damaged = documented_report;
        damaged[byte] = '\x40';
        CHECK_FALSE(parse_picture_report(damaged));
    }
    CHECK(parse_picture_report(to_datagram(PictureReport{64, 0, 0, -40_ms, 180_deg})));
    CHECK_FALSE(parse_picture_report(to_datagram(PictureReport{0, 0, 0, 0_s, 0_deg})));
}

TEST_CASE("A channel belongs to its sender until that falls silent") {
    ReportGate gate{2};
    CHECK(gate.admit(report_from(5000, 1, 7, 10), 0_s));
    CHECK(gate.admit(report_from(5001, 2, 8, 1), 0_s));
    CHECK_FALSE(gate.admit(report_from(5001, 3, 8, 2), 0_s));
    CHECK_FALSE(gate.admit({"hello", {}}, 0_s));
    CHECK_FALSE(gate.admit(report_from(5000, 1, 7, 10), 0.1_s));
    CHECK(gate.admit(report_from(5000, 1, 7, 12), 0.2_s));
    CHECK_FALSE(gate.admit(report_from(5000, 1, 7, 11), 0.2_s));
    CHECK_FALSE(gate.admit(report_from(5002, 1, 7, 13), 0.3_s));
    CHECK_FALSE(gate.admit(report_from(5000, 1, 9, 1), 1.1_s));
    CHECK(gate.admit(report_from(5002, 1, 9, 2), 1.3_s));
    CHECK_FALSE(gate.admit(report_from(5000, 1, 7, 40), 1.4_s));
    CHECK(gate.ignored().malformed == 1);
    CHECK(gate.ignored().stray == 1);
    CHECK(gate.ignored().stale == 2);
    CHECK(gate.ignored().rival == 3);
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
