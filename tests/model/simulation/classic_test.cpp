// The closed loop of 1971, against the behaviour that P.1 section 2 publishes.

#include "tests/model/simulation/runs.hpp"

#include <map>

using namespace natlock;
using namespace natlock::simulation;
using Kind = Event::Kind;

namespace {

std::optional<ToneSettings> either_connection() {
    return GENERATE(false, true) ? std::optional{ToneSettings{}} : std::nullopt;
}

/// How many runs of timing steps there were of each length.
std::map<int, int> runs_of_steps(const Scenario& scenario) {
    std::map<int, int> runs;
    int length = 0;
    simulate(scenario, [&](const Moment& moment) {
        if (fine_sense(moment.activity.sent) != 0) {
            ++length;
        } else if (length > 0) {
            ++runs[std::exchange(length, 0)];
        }
    });
    return runs;
}

} // namespace

TEST_CASE("The worst colour lock is 224 s of coarse correction and under 6 minutes in all") {
    const double late = GENERATE(-1, 1);
    const double fast = GENERATE(-1, 1);
    const Outcome outcome =
        simulate({.start = {39.999_ms * late, 180_deg, 300_ppb * fast}, .tone = either_connection()});
    CAPTURE(late, fast);
    CHECK_THAT(seconds(outcome.stages.coarse), WithinAbs(224, 1.5));
    // Steps make 449 ns a second, and the drift adds or takes away 300, over the last 12 µs or less.
    CHECK(seconds(outcome.lock) > 224 + 10);
    CHECK(seconds(outcome.lock) < 360);
    CHECK(outcome.overruns == 0);
    CHECK(abs(outcome.end.activity.offset) < 10_ppb);
}

TEST_CASE("Fine correction runs at 449 ns a second, less or plus the drift") {
    CHECK_THAT(seconds(simulate({.start = {12_us, 0_deg, -300_ppb}}).stages.timed), WithinAbs(12000.0 / 151, 1.5));
    CHECK_THAT(seconds(simulate({.start = {12_us, 0_deg, 300_ppb}}).stages.timed), WithinAbs(12000.0 / 751, 0.3));
}

TEST_CASE("Subcarrier phasing takes about 5 s at worst") {
    CHECK_THAT(lock_s({.start = {.phase_error = 180_deg}}), WithinAbs((180 - 2.8) / 1.5 * 0.04, 0.04));
}

TEST_CASE("The worst monochrome lock is about 160 s, and 200 s against the drift") {
    const System system = GENERATE(System::colour, System::monochrome);
    const auto run = [&](FrequencyOffset drift) {
        return simulate({.start = {19.999_ms, 0_deg, drift}, .system = system, .burst = false});
    };
    CHECK_THAT(seconds(run(0_ppb).stages.coarse), WithinAbs(112, 0.5));
    CHECK(seconds(run(0_ppb).lock) < 160);
    CHECK(seconds(run(-300_ppb).lock) < 200);
    CHECK(seconds(run(-300_ppb).lock) > seconds(run(0_ppb).lock));
}

TEST_CASE("Natlock of 1967 holds the timing within 30 ns and a step") {
    const Outcome outcome = simulate({.start = {0_s, 90_deg, 200_ppb}, .system = System::monochrome, .length = 600_s});
    CHECK(outcome.lock == 0_s);
    CHECK(outcome.largest.value_or(Observation{1_s, {}}).timing_error < 48_ns);
    CHECK(received_s(outcome, Command::colour_advance) + received_s(outcome, Command::colour_retard) == 0);
}

TEST_CASE("A common clock aligns the source to 20 µs, which leaves about 30 s") {
    double longest = 0;
    for (Seconds error = -39.99_ms; error < 40_ms; error += 0.9973_ms) {
        const Outcome outcome = simulate({.start = {error, 180_deg}, .mode = Mode::common_clock});
        CHECK(abs(outcome.start.timing_error) <= 20_us);
        CHECK(outcome.end.activity.offset == 0_ppb);
        longest = std::max(longest, seconds(outcome.lock));
    }
    CHECK_THAT(longest, WithinAbs(30, 2));
}

TEST_CASE("Rubilock needs no timing step for half an hour, but colour steps go on") {
    // 0.05 ppb is 3 ns a minute, so it crosses the 100 ns dead space in 33 minutes, and turns 1.5° every 19 s.
    const auto run = [](FrequencyOffset drift, Seconds length) {
        return simulate({.start = {49.9_ns, 0_deg, drift}, .rubidium = true, .length = length});
    };
    const Outcome worst = run(rubidium_stability, 33 * 60_s);
    CHECK(worst.lock == 0_s);
    CHECK(received_s(worst, Command::retard) + received_s(worst, Command::advance) == 0);
    CHECK_THAT(received_s(worst, Command::colour_retard) / 0.04, WithinAbs(33 * 60 / 18.8, 2));
    CHECK(received_s(run(rubidium_stability, 34 * 60_s), Command::retard) > 0);
    // The manual's hour goes with its other figure, a nanosecond a minute.
    CHECK(received_s(run(FrequencyOffset{1_ns / 60_s}, 3600_s), Command::retard) == 0);
}

TEST_CASE("The phase shifter follows a source at 15 mph, and the mobile variant at 60 mph") {
    const double away = GENERATE(-1, 1);
    const auto worst_phase = [&](double mph, bool mobile, Mode mode) {
        // Rubidium, or oscillator correction would take out a steady Doppler shift in the end.
        const Event move{.kind = Kind::move, .speed = MilesPerHour{mph * away}};
        Degrees worst;
        simulate({.mode = mode, .mobile = mobile, .rubidium = true, .events = {move}, .length = 120_s},
                 [&](const Moment& moment) { worst = std::max(worst, abs(moment.error.phase_error.value_or(0_deg))); });
        return worst.value();
    };
    // Each mph is 2.38° a second, and the steps make 37.5° or 150°: 15.75 and 63 mph.
    CHECK(worst_phase(15.7, false, Mode::colour_phasing) <= 1.3 + 1.5);
    CHECK(worst_phase(16.5, false, Mode::colour_phasing) > 90);
    CHECK(worst_phase(62.9, true, Mode::colour_phasing) <= 2.6 + 3);
    CHECK(worst_phase(64, true, Mode::colour_phasing) > 90);
    // Each mph also needs 0.083 timing steps a second, and each of those takes a picture from the colour steps:
    // 14.97 and 52.1 mph.
    CHECK(worst_phase(14.9, false, Mode::slavelock) <= 1.3 + 2 * 1.5);
    CHECK(worst_phase(15.7, false, Mode::slavelock) > 90);
    CHECK(worst_phase(52, true, Mode::slavelock) <= 2.6 + 3 * 3);
    CHECK(worst_phase(53, true, Mode::slavelock) > 90);
}

TEST_CASE("Up to 40 ms of delay the steps come singly, and just past it in pairs, half as often") {
    const auto at = [](Seconds delay) {
        return runs_of_steps({.start = {.drift = 10_ppb}, .delay = delay, .rubidium = true, .length = 600_s});
    };
    // 10 ppb for 600 s is 6 µs, or 334 steps.
    std::map<int, int> within = at(40_ms);
    CHECK(within.size() == 1);
    CHECK_THAT(within[1], WithinAbs(334, 4));
    std::map<int, int> past = at(41_ms);
    CHECK(past.size() == 1);
    CHECK_THAT(past[2], WithinAbs(167, 3));
}

TEST_CASE("Just past 40 ms of delay there may be an over-run or two, and the syncs are still timed") {
    std::int64_t most = 0;
    for (Seconds error = 1_ms; error < 1.015_ms; error += 1_us) {
        CHECK(simulate({.start = {error}, .delay = 40_ms}).overruns == 0);
        const Outcome outcome = simulate({.start = {error}, .delay = 60_ms, .length = 120_s});
        CHECK(seconds(outcome.stages.timed) < 60);
        most = std::max(most, outcome.overruns);
    }
    CHECK(most >= 1);
    CHECK(most <= 2);
}

TEST_CASE("Well past 40 ms of delay the loop hunts, and never locks") {
    const Seconds delay = GENERATE(120_ms, 250_ms, 500_ms);
    const Outcome outcome = simulate({.start = {5_ms, 90_deg, 100_ppb}, .delay = delay, .tone = either_connection()});
    CAPTURE(delay);
    CHECK_FALSE(outcome.lock);
    CHECK(outcome.hunting);
}

TEST_CASE("Without tone or syncs the source runs free, and it locks again when they return") {
    const Kind kind = GENERATE(Kind::lose_tone, Kind::lose_syncs);
    Scenario scenario{.start = {.drift = 10_ppb}, .tone = either_connection(), .rubidium = true};
    scenario.events = {{kind, 60_s, 100_s}};
    scenario.length = 159_s;
    const Outcome free = simulate(scenario);
    // It was riding on the early edge of the dead space, and has gained 10 ns a second since.
    CHECK_THAT(free.end.error.timing_error / 1_ns, WithinAbs(-41 - 990, 11));
    CHECK(free.obstacle == (kind == Kind::lose_tone ? Obstacle::no_tone : Obstacle::no_syncs));
    CHECK(free.locks_lost == 1);

    scenario.length.reset();
    CHECK(lock_s(scenario) > 160);
    CHECK(lock_s(scenario) < 160 + 1000 / 439.0 + 180 / (37.5 - 16) + 1);
}
