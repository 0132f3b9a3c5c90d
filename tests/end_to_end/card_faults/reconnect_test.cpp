#include "tests/support/catch.hpp"
#include "tests/support/json.hpp"
#include "tests/support/live_loop.hpp"
#include "tests/support/sound_servers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

using namespace natlock;
using namespace natlock::test;

namespace {

Seconds steady_time() {
    return Seconds{std::chrono::duration<double>{std::chrono::steady_clock::now().time_since_epoch()}.count()};
}

} // namespace

TEST_CASE("A decoder and its recording keep their timeline while the server restarts") {
    const Shell shell;
    PulseServer pulse{shell};
    Background tone{shell, pulse.client("natlock encode --device pulse --tone advance --reconnect")};
    Background decoder{shell, pulse.client("natlock decode --device pulse --channel 1 --format json --record heard.wav "
                                           "--reconnect")};
    const auto await_tone = [&] {
        REQUIRE(eventually([&] {
            return shell.ok(pulse.client("natlock decode --device pulse --seconds 1")).find("advance") !=
                   std::string::npos;
        }));
    };
    await_tone();
    REQUIRE(eventually([&] { return !shell.ok(pulse.client("pactl list short source-outputs")).empty(); }));
    await_tone();

    const Seconds before_loss = steady_time();
    pulse.process().stop(SIGKILL);
    await_error(decoder, "'pulse' has stopped: waiting for it");
    const Seconds after_loss = steady_time();
    sleep_for(2_s);
    const Seconds before_return = steady_time();
    pulse.start();
    await_error(decoder, "'pulse' is back, after a gap of");
    const Seconds after_return = steady_time();
    await_error(tone, "is back");
    await_tone();
    const Outcome outcome = decoder.stop();
    INFO(outcome.out << outcome.err);
    CHECK(outcome.status == 0);
    CHECK(tone.stop().status == 0);

    // No row covers the gap: nothing is known of the line there.
    const std::vector<nlohmann::json> rows = json_lines(outcome.out);
    const auto last_before = std::ranges::adjacent_find(
        rows, [](const nlohmann::json& a, const nlohmann::json& b) { return a["end_sample"] != b["start_sample"]; });
    REQUIRE(last_before != rows.end());
    const auto start = last_before[0]["end_sample"].get<SampleCount>();
    const auto end = last_before[1]["start_sample"].get<SampleCount>();
    // The card's last block may come a little before the loss, and its first begin a little before the return.
    CHECK(to_seconds(end - start, 48_kHz) > before_return - after_loss - 0.3_s);
    CHECK(to_seconds(end - start, 48_kHz) < after_return - before_loss + 1_s);
    CHECK(std::any_of(last_before + 1, rows.end(), [](const auto& row) { return row["command"] == "advance"; }));

    const std::vector<float> heard = shell.read_audio("heard.wav");
    REQUIRE(rows.back()["end_sample"] == heard.size());
    CHECK(std::all_of(heard.begin() + start, heard.begin() + end, [](float sample) { return sample == 0; }));
}

TEST_CASE("While JACK is away a source runs free, and afterwards it relocks") {
    const Shell shell;
    JackServer jack{shell, 48000, 1024};
    const int port = free_port();
    Background mixer{shell,
                     jack.client(fmt::format(
                         "natlock mixing-point --device system --listen {} --sources 2 --reconnect --json", port))};
    jack.await_connection("natlock-mixing-point:out_1");
    const auto source_with = [&](const std::string& options) {
        return jack.client(fmt::format("natlock source --device system --report-to {} --reconnect {}", port, options));
    };
    Background source{shell, source_with("--timing-error 5us --drift-ppb 10")};
    await_word(source, "locked");
    // This one is cut off while it is being moved.
    Background late{shell, source_with("--source 2 --channel 2 --timing-error 1.5ms")};
    await_word(late, "fast-advance", 2);

    jack.process().stop(SIGKILL);
    await_word(source, "no-tone");
    await_word(late, "no-tone", 2);
    const auto timing_error = [&] { return split(last_row(late, 2), ' ').at(1); };
    const std::string when_cut_off = timing_error();
    const std::size_t rows = split(late.out()).size();
    REQUIRE(eventually([&] { return split(late.out()).size() > rows + 2; }));
    CHECK(timing_error() == when_cut_off);

    jack.start(44100);
    await_error(source, "still waiting: 'system' will not run at 48000 Hz");
    jack.process().stop(SIGTERM);
    jack.start(48000);
    await_error(source, "is back");
    await_word(source, "normal");
    await_word(source, "locked");
    await_word(late, "locked", 2);

    const Outcome outcome = mixer.stop();
    CHECK(outcome.status == 0);
    const nlohmann::json summary = nlohmann::json::parse(outcome.out);
    CHECK(summary["gaps"] == 1);
    CHECK(summary["gap_s"] > 1);
    CHECK(source.stop().status == 0);
}

TEST_CASE("A card may go while its server stays") {
    const Shell shell;
    const JackServer jack{shell};
    std::optional<Background> card{std::in_place, shell, jack.client("jack_metro -b 60 -n card")};
    jack.await_port("card:60_bpm");
    Background decoder{shell, jack.client("natlock decode --device card --reconnect")};
    jack.await_connection("card:60_bpm");
    card->stop();
    await_error(decoder, "'card' has stopped");
    card.emplace(shell, jack.client("jack_metro -b 60 -n card"));
    await_error(decoder, "'card' is back");
    jack.await_connection("card:60_bpm");
    CHECK(decoder.stop().status == 0);
}

TEST_CASE("A run ends on time, and fails, if its card never comes back") {
    const Shell shell;
    PulseServer pulse{shell};
    Background tone{shell, pulse.client("natlock encode --device pulse --seconds 8 --reconnect")};
    REQUIRE(eventually([&] { return !shell.ok(pulse.client("pactl list short sink-inputs")).empty(); }));
    sleep_for(1_s);
    pulse.process().signal(SIGSTOP);
    const Outcome outcome = tone.wait(40_s);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("'pulse' had not come back when the run ended"));
}
