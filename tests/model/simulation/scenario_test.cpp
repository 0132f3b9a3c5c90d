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

TEST_CASE("Reset brings the control signal back to its nominal frequency, and so shortens the way back to lock") {
    Scenario scenario{.system = System::original_slavelock};
    // The picture is disconnected too late, so the synchroniser keeps the frequency that it had run to.
    scenario.events = {{Kind::cut_away, 40_s, 15_s, 5_us}, {Kind::lose_syncs, 55_s, 30_s}};
    const double left_alone = lock_s(scenario);
    scenario.events.push_back({Kind::reset, 55_s, picture_period});
    // 30 s at the end of the range take 30 s to undo.
    CHECK_THAT(left_alone - lock_s(scenario), WithinAbs(30, 1));
    scenario.length = 80_s;
    CHECK(simulate(scenario).end.activity.offset == 0_ppb);

    // It helps at the cut back too, when the control signal is still at the wrong end.
    scenario = {.system = System::original_slavelock, .events = {{Kind::cut_away, 40_s, 15_s, 5_us}}};
    const double without = lock_s(scenario);
    scenario.events.push_back({Kind::reset, 55_s, picture_period});
    CHECK(lock_s(scenario) < without - 0.5);
}

TEST_CASE("In cascade each source follows the one before, and all arrive at the mixing point in step") {
    const std::array<Start, 3> starts{{{6_ms, 0_deg, 100_ppb}, {0_s, 0_deg, -2_ppm}, {-1_ms, 0_deg, 300_ppb}}};
    std::vector<Simulation> sources =
        simulations_of({.system = System::original_slavelock, .length = 120_s, .cascade = true}, starts);
    Seconds furthest;
    while (!sources.front().finished()) {
        step_together(sources);
        furthest = std::max(furthest, sources[1].now().error.timing_error);
    }
    // The second starts on time, but leaves it to meet the first half way: both move at the same greatest rate.
    CHECK_THAT(furthest / 1_ms, WithinAbs(3, 0.3));
    for (const Simulation& source : sources) {
        CHECK(seconds(source.outcome().lock) < 60);
    }
}

TEST_CASE("A source is not locked while its own picture does not reach the mixing point") {
    const Kind kind = GENERATE(Kind::lose_syncs, Kind::cut_away);
    Scenario scenario{.events = {{kind}}, .length = 60_s};
    CHECK(simulate(scenario).obstacle == (kind == Kind::cut_away ? Obstacle::cut_away : Obstacle::no_syncs));
    scenario.start.timing_error = 10_ms;
    CHECK(simulate(scenario).end.error.timing_error == 10_ms);
    CHECK_THAT(lock_s({.events = {{kind, 40_s, 1_s}}}), WithinAbs(41, 0.001));
}

TEST_CASE("In genlock the mixing point locks to whatever picture it is sent") {
    const System system = GENERATE(System::colour, System::variable_line_number);
    const Outcome outcome = simulate(
        {.system = system, .mode = Mode::genlock, .events = {{Kind::cut_away, 1_s, {}, 1_ms}}, .length = 100_s});
    CHECK_THAT(outcome.end.error.timing_error / 1_us, WithinAbs(-1000, 0.07));
}

TEST_CASE("Colour phasing is said to hunt at any long delay, even when it swings through half a cycle") {
    for (Seconds delay = 0.25_s; delay <= 5_s; delay += 0.25_s) {
        CAPTURE(delay.value());
        CHECK(simulate({.start = {.phase_error = 90_deg}, .delay = delay, .mode = Mode::colour_phasing}).obstacle ==
              Obstacle::phase_hunts);
    }
}

TEST_CASE("Variable line-number genlock pulls the mixing point to the source's frequency") {
    const FrequencyOffset drift = GENERATE(-100_ppm, 300_ppb, 100_ppm);
    const Outcome outcome = simulate({.start = {.drift = drift}, .system = System::variable_line_number});
    // The first picture alone puts the subcarrier 19° out at 300 ppb.
    CHECK(seconds(outcome.lock) > 0);
    CHECK(seconds(outcome.lock) < 3);
    CHECK_THAT(outcome.end.activity.mixing_point_tuned / drift, WithinAbs(1, 1e-6));
}

TEST_CASE("A moving source slips the cycles that the phase shifter cannot make up") {
    const double mph = GENERATE(100, -5000);
    // With no control line, nothing is made up: each mph is 2.38° a second.
    const Outcome outcome =
        simulate({.events = {{Kind::lose_tone}, {.kind = Kind::move, .speed = MilesPerHour{mph}}}, .length = 100_s});
    CHECK_THAT(static_cast<double>(outcome.motion.value_or(Motion{}).cycles_slipped),
               WithinAbs(std::abs(mph) * 2.38 * 100 / 360, 1));
}

TEST_CASE("Variable line-number takes about 6 s a field, with a non-standard picture meanwhile") {
    const Outcome outcome =
        simulate({.start = {-20_ms, 100_deg, 300_ppb}, .system = System::variable_line_number, .mode = Mode::genlock});
    // 312.5 lines at two a picture.
    CHECK_THAT(outcome.non_standard.value(), WithinAbs(6.25, 0.05));
    CHECK_THAT(seconds(outcome.lock), WithinAbs(6.25, 0.5));
}
