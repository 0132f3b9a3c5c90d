// The modes of P.1 section 3, the older systems, and things that happen during a run.

#include "tests/model/simulation/runs.hpp"

using namespace natlock;
using namespace natlock::simulation;
using Kind = Event::Kind;

namespace {

ControllerKind either_controller() {
    return GENERATE(ControllerKind::classic, ControllerKind::predictive);
}

} // namespace

TEST_CASE("Each mode steers the end that it should") {
    const auto [mode, syncs_here, subcarrier_here] = GENERATE(table<Mode, bool, bool>({
        {Mode::slavelock, false, false},
        {Mode::genlock, true, true},
        {Mode::mixed, false, true},
        {Mode::mixed_reverse, true, false},
        {Mode::frequency_genlock, false, false},
    }));
    const Outcome outcome = simulate({.start = {2_ms, 90_deg, 100_ppb},
                                      .delay = 20_ms,
                                      .tone = ToneSettings{},
                                      .controller = either_controller(),
                                      .mode = mode});
    CAPTURE(static_cast<int>(mode));
    CHECK(outcome.lock);
    const Activity& end = outcome.end.activity;
    // The mixing point is retarded to meet a late source.
    CHECK_THAT(end.mixing_point_moved / 1_ms, WithinAbs(syncs_here ? -2 : 0, 0.01));
    CHECK((end.mixing_point_turned != 0_deg) == subcarrier_here);
}

TEST_CASE("Genlock has no control line, so distance does not upset it") {
    CHECK(lock_s({.start = {1_ms, 90_deg, 50_ppb}, .delay = 500_ms, .mode = Mode::genlock}) < 120);
}

TEST_CASE("Frequency genlock locks to a source that cannot be tuned, which slavelock cannot") {
    Scenario scenario{.start = {1_ms, 90_deg, 200_ppb}, .controller = either_controller(), .rubidium = true};
    CHECK(simulate(scenario).obstacle == Obstacle::frequency);
    scenario.mode = Mode::frequency_genlock;
    scenario.delay = scenario.controller == ControllerKind::predictive ? 300_ms : 20_ms;
    CHECK(lock_s(scenario) < 120);
}

TEST_CASE("Colour phasing steers the subcarrier alone") {
    Scenario scenario{.start = {20_ns, -150_deg}, .controller = either_controller(), .mode = Mode::colour_phasing};
    CHECK(lock_s(scenario) < 6);
    scenario.start.timing_error = 1_us;
    const Outcome mistimed = simulate(scenario);
    CHECK(mistimed.end.error.timing_error == 1_us);
    CHECK(seconds(mistimed.stages.phased) < 6);
    CHECK(mistimed.obstacle == Obstacle::timed_by_cable);
}

TEST_CASE("The four-way generator's sources lock as they would alone") {
    const std::array<Start, 4> starts{{{1_ms, 10_deg, 100_ppb}, {-3_ms, 0_deg, -250_ppb}, {}, {5_us, 170_deg}}};
    Scenario scenario{.controller = either_controller(), .length = 200_s};
    std::vector<Simulation> channels = simulations_of(scenario, starts);
    for (std::size_t index = 0; index < starts.size(); ++index) {
        while (!channels[index].finished()) {
            channels[index].step();
        }
        scenario.start = starts.at(index);
        CHECK(lock_s(scenario) < 170);
        CHECK(channels[index].outcome().lock == simulate(scenario).lock);
    }
}

TEST_CASE("A cut to other timing loses lock, and the loop makes it good at the Fast rate") {
    const Outcome outcome = simulate({.controller = either_controller(),
                                      .events = {{.kind = Kind::cut, .start = 50_s, .time = -10_ms, .phase = 60_deg}}});
    REQUIRE(outcome.acquisitions.size() == 2);
    CHECK_THAT(seconds(outcome.acquisitions[0].lost), WithinAbs(50, 0.05));
    CHECK_THAT(seconds(outcome.stages.coarse), WithinAbs(50 + 56, 2));
    CHECK(seconds(outcome.lock) < 50 + 56 + 32);
}

TEST_CASE("Without its burst a source is still timed, over two fields, and no colour command is sent") {
    Scenario scenario{
        .start = {40_ms, 90_deg}, .controller = either_controller(), .events = {{Kind::lose_burst, 0_s, 60_s}}};
    scenario.length = 59_s;
    const Outcome monochrome = simulate(scenario);
    CHECK(monochrome.lock == 0_s);
    CHECK_THAT(received_s(monochrome, Command::normal), WithinAbs(59, 0.05));
    scenario.length.reset();
    CHECK_THAT(seconds(simulate(scenario).stages.coarse), WithinAbs(60 + 224, 3));
}

TEST_CASE("The manual switch shortens a lock that has no control line yet") {
    const Outcome outcome =
        simulate({.start = {20_ms}, .events = {{Kind::lose_tone, 0_s, 120_s}, {Kind::manual_advance, 0_s, 111_s}}});
    CHECK_THAT(seconds(outcome.stages.coarse), WithinAbs(120.7, 0.2));
}

TEST_CASE("Drift beyond the oscillator's range is reported") {
    const Outcome outcome = simulate({.start = {.drift = 600_ppb}, .controller = either_controller()});
    CHECK(outcome.obstacle == Obstacle::frequency);
}

TEST_CASE("Original slavelock takes about a minute a field") {
    const double late = GENERATE(-1, 1);
    CHECK_THAT(lock_s({.start = {19.99_ms * late, 0_deg, 300_ppb}, .system = System::original_slavelock}),
               WithinAbs(60, 10));
}

TEST_CASE("When its loop is opened, original slavelock runs to the end of its range, and Natlock does not") {
    Scenario scenario{.system = System::original_slavelock, .burst = false, .length = 100_s};
    scenario.events = {{.kind = Kind::cut_away, .start = 40_s, .time = 5_us}};
    const Outcome servo = simulate(scenario);
    CHECK(servo.end_of_range);
    CHECK_THAT(servo.end.activity.offset.value(), WithinRel(0.02 / 60, 0.01));
    scenario.system = System::monochrome;
    CHECK(abs(simulate(scenario).end.activity.offset) < 3_ppb);
}

TEST_CASE("Variable line-number takes about 6 s a field, with a non-standard picture meanwhile") {
    const Outcome outcome =
        simulate({.start = {-20_ms, 100_deg, 300_ppb}, .system = System::variable_line_number, .mode = Mode::genlock});
    // 312.5 lines at two a picture.
    CHECK_THAT(outcome.non_standard.value(), WithinAbs(6.25, 0.05));
    CHECK_THAT(seconds(outcome.lock), WithinAbs(6.25, 0.5));
}
