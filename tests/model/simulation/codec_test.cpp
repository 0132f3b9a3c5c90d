// The predictive controller and a source that looks ahead, joined by a speech codec or by a room.

#include "tests/model/simulation/codecs.hpp"
#include "tests/model/simulation/sweep.hpp"

using namespace natlock;
using namespace natlock::simulation;

namespace {

ToneSettings room() {
    const std::span<const LinePreset> presets = line_presets();
    const auto preset = std::ranges::find(presets, "room", &LinePreset::name);
    REQUIRE(preset != presets.end());
    return {.line = preset->settings, .look_ahead = 200_ms};
}

struct Tally {
    int held = 0;         ///< runs whose first lock lasted to the end, so for ten minutes at least
    Seconds most_outside; ///< of the limits of lock, in one run
};

/// Checks that lock comes within 60 s, and says what the source heard in each run that lost it again.
template <class MakeLine>
Tally lock_through(std::string_view line, int starts, MakeLine make_line) {
    Tally tally;
    sweep(fmt::format("Lock through {}, s", line), starts, 60, [&](Scenario& scenario, Dice& dice) {
        scenario.start.timing_error = 1_ms * dice.sign();
        scenario.delay = 100_ms * dice.between(0, 1);
        scenario.length = 660_s;
        scenario.tone = make_line(static_cast<std::uint64_t>(dice.below(1'000'000)));
        scenario.tone->look_ahead = 200_ms;

        LockMonitor monitor;
        std::array<Seconds, tone_count + 1> last_sent{};
        int never_sent = 0;
        const Outcome outcome = simulate(scenario, [&](const Moment& moment) {
            monitor.add(moment.time, moment.error);
            const Command heard = moment.activity.received;
            last_sent.at(index_of(moment.activity.sent)) = moment.time;
            never_sent += is_correction(heard) && moment.time - last_sent.at(index_of(heard)) > 0.5_s ? 1 : 0;
        });
        const Seconds outside = picture_period * static_cast<double>(monitor.history().value().pictures_outside);
        tally.most_outside = std::max(tally.most_outside, outside);
        tally.held += outcome.locks_lost == 0 ? 1 : 0;
        if (outcome.locks_lost > 0) {
            fmt::print("  lost at {:.2f} s; in all {:.2f} s outside, {} steps never sent, {:.1f} s of no tone\n",
                       seconds(outcome.acquisitions.front().lost), outside.value(), never_sent,
                       received_s(outcome, Command::no_tone));
        }
        return seconds(outcome.acquisitions.front().lock);
    });
    fmt::print("  {} held for ten minutes; at most {:.2f} s outside the limits\n", tally.held,
               tally.most_outside.value());
    return tally;
}

void lock_through_each_line(int starts) {
    const auto gsm = [](std::uint64_t) { return ToneSettings{.channel = test::gsm_channel()}; };
    CHECK(lock_through("GSM", starts, gsm).held == starts);

    CHECK(lock_through("the room", starts, [](std::uint64_t) { return room(); }).held == starts);

    // After a lost packet the decoder sometimes gives two steps that were never sent. They move the phase by 3°, which
    // no controller can prevent. So the lock may break, and must be made good each time: 99% of ten minutes.
    const auto opus = [](std::uint64_t seed) {
        return ToneSettings{.channel = test::opus_channel(12'000, 0.02, seed)};
    };
    CHECK(lock_through("Opus", starts, opus).most_outside <= 6_s);
}

} // namespace

TEST_CASE("Codecs: lock from 1 ms comes within 60 s, through GSM, a room and Opus", "[sweep]") {
    lock_through_each_line(2);
}

TEST_CASE("Rooms: lock comes and holds in four out of five that are like the preset", "[.][long]") {
    // Each seed gives other echoes, and some hide a tone of 40 ms every time.
    constexpr int rooms = 30;
    Dice dice{1967};
    int held = 0;
    for (std::uint64_t seed = 2; seed < 2 + rooms; ++seed) {
        Scenario scenario = dice.scenario();
        scenario.start.timing_error = 1_ms * dice.sign();
        scenario.delay = 100_ms * dice.between(0, 1);
        scenario.length = 660_s;
        scenario.tone = room();
        scenario.tone->line.seed = seed;
        if (lock_s(scenario) <= 60) {
            ++held;
        } else {
            fmt::print("  not with {}\n", options_for(scenario));
        }
    }
    fmt::print("Lock within 60 s that holds, in other rooms: {} of {}\n", held, rooms);
    CHECK(held >= rooms * 4 / 5);
}

TEST_CASE("Rooms: the syncs are timed where echoes hide short bursts or the breaks between trims", "[sweep]") {
    Scenario scenario{.start = {1_ms, -160_deg, 300_ppb * GENERATE(-1, 1)},
                      .delay = 41_ms,
                      .tone = room(),
                      .controller = ControllerKind::predictive};
    scenario.tone->line.seed = GENERATE(7U, 16U, 26U, 125'901U);
    INFO(options_for(scenario));
    // Half-rate trims and repeated bursts take longer. The last room hides colour steps too, so its lock is unsteady.
    scenario.length = 120_s;
    CHECK(simulate(scenario).stages.timed);
}

TEST_CASE("Codecs: the same from many starts", "[.][long]") {
    lock_through_each_line(20);
}
