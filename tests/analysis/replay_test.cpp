#include "replay.hpp"
#include "tests/support/catch.hpp"

#include <natlock/internal/noise.hpp>
#include <natlock/loop/controller.hpp>

#include <deque>

using namespace natlock;
using enum Command;
using analysis::Reason;

namespace {

// From GE1/520 and EP1L/509.
constexpr double fast_advance_rate = 0.020 / 111.76;
constexpr double fast_retard_rate = 0.020 / 112.26;
constexpr double step_ns = 17.957;
constexpr double degrees_per_second_per_ppb = 1.596;

using Script = std::vector<std::pair<Command, Seconds>>;

Script repeated(int times, const Script& part) {
    Script script;
    while (times-- > 0) {
        script.insert(script.end(), part.begin(), part.end());
    }
    return script;
}

Script operator+(Script first, const Script& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

analysis::SourceReport replayed(const Script& script, analysis::Steering steering = analysis::Steering::unknown) {
    analysis::Replay replay{steering};
    Seconds now;
    for (const auto& [command, length] : script) {
        replay.add({command, now += length});
    }
    return replay.result();
}

double drift_ppb(const Script& script) {
    return replayed(script).drift.value().offset / 1_ppb;
}

/// The commands of a closed loop, until it has been locked for 30 s or has run for 400, and when it truly locked.
std::pair<Script, std::optional<Seconds>> closed_loop(const SourceSettings& start, ControllerKind kind,
                                                      std::size_t pictures_of_delay) {
    Source source{start};
    Controller controller{kind};
    std::deque<Decision> on_the_way(pictures_of_delay);
    Script script{{normal, 0_s}};
    const auto send = [&](Command command, Seconds length) {
        source.run(command, length);
        if (command != script.back().first) {
            script.emplace_back(command, 0_s);
        }
        script.back().second += length;
    };
    Seconds lock;
    for (Seconds now; now < 400_s; now += picture_period) {
        const Observation picture = source.observe();
        if (abs(picture.timing_error) > locked_timing || abs(*picture.phase_error) > locked_phase) {
            lock = now + picture_period;
        } else if (now - lock >= 30_s) {
            return {script, lock};
        }
        on_the_way.push_back(controller.next(picture));
        send(script.back().first, on_the_way.front().after);
        send(on_the_way.front().command, picture_period - on_the_way.front().after);
        on_the_way.pop_front();
    }
    return {script, std::nullopt};
}

} // namespace

TEST_CASE("replay: timing is corrected at the drive unit's published rates") {
    CHECK_THAT(replayed({{fast_advance, 50_s}}).total.timing.value(), WithinRel(50 * fast_advance_rate, 1e-3));
    CHECK_THAT(replayed({{fast_retard, 50_s}}).total.timing.value(), WithinRel(-50 * fast_retard_rate, 1e-3));
    CHECK_THAT(replayed({{advance, 142.56_s}}).total.timing / 1_us, WithinRel(64, 1e-3));
    CHECK_THAT(replayed({{colour_retard, 4.8_s}}).total.phase.value(), WithinRel(-180, 1e-9));
    CHECK(replayed({{normal, 9_s}, {Command::test, 9_s}, {no_tone, 9_s}, {colour_advance, 9_s}}).total.timing == 0_s);
    // A line that moves every edge does not add steps, and commands shorter than a picture get their share.
    CHECK_THAT(replayed(repeated(500, {{retard, 43_ms}, {normal, 37_ms}})).total.timing / 1_ns,
               WithinRel(-500 * step_ns, 1e-3));
    CHECK_THAT(replayed(repeated(500, {{advance, 20_ms}, {normal, 80_ms}})).total.timing / 1_ns,
               WithinRel(250 * step_ns, 1e-2));
}

TEST_CASE("replay: drift is what the last minute's steps cancel") {
    const Seconds interval = GENERATE(120_ms, 1_s, 7_s, 23_s);
    const int times = static_cast<int>(130_s / interval);
    const auto every = [&](Command command) { return repeated(times, {{command, 40_ms}, {normal, interval - 40_ms}}); };
    CHECK_THAT(drift_ppb(every(retard)), WithinRel(step_ns / interval.value(), 0.01));
    CHECK_THAT(drift_ppb(every(retard) + every(advance)), WithinRel(-step_ns / interval.value(), 0.01));
    CHECK_THAT(drift_ppb(every(colour_retard)), WithinRel(1.5 / degrees_per_second_per_ppb / interval.value(), 0.01));
}

TEST_CASE("replay: colour steps give the drift after a timing step has reversed it") {
    const Script colour = repeated(20, {{colour_advance, 40_ms}, {normal, 1960_ms}});
    CHECK_THAT(drift_ppb(colour + Script{{retard, 40_ms}} + colour),
               WithinRel(-1.5 / degrees_per_second_per_ppb / 2, 0.05));
}

TEST_CASE("replay: a source without oscillator correction started with the drift that it kept") {
    const analysis::SourceReport found =
        replayed(Script{{fast_retard, 10_s}} + repeated(200, {{normal, 160_ms}, {retard, 40_ms}}));
    const double parts = step_ns / 0.2;
    CHECK_THAT(found.starting_drift.value() / 1_ppb, WithinRel(parts, 0.02));
    CHECK_THAT(found.starting_error.value() / 1_ns, WithinAbs(10 * (parts - 1e9 * fast_retard_rate), 200));
    CHECK(found.tuned == false);
    CHECK(found.total.oscillator == 0_ppb);
}

TEST_CASE("replay: a spinning subcarrier is not lock") {
    const FrequencyOffset drift = GENERATE(-300_ppb, -220_ppb, 100_ppb, 260_ppb);
    const auto [script, lock] = closed_loop({.drift = drift, .tuning_range = 0_Hz}, ControllerKind::classic, 0);
    REQUIRE(!lock);
    CHECK(replayed(script).locks.count == 0);
    CHECK_THAT(drift_ppb(script), WithinRel(drift / 1_ppb, 0.01));
}

TEST_CASE("replay: taking out an error is not drift") {
    CHECK(drift_ppb({{fast_advance, 9_s}, {advance, 20_s}, {colour_retard, 3_s}, {normal, 12_s}}) == 0);
    CHECK(!replayed({{normal, 50_s}, {fast_advance, 9_s}}).drift);
    CHECK(!replayed({{advance, 90_s}}).drift);
    CHECK_THAT(drift_ppb(repeated(20, {{retard, 1_s}, {normal, 9_s}})), WithinRel(2.5 * step_ns, 0.01));
}

TEST_CASE("replay: lock starts after the last large correction, and must hold to the end") {
    const Script acquisition{{no_tone, 2_s}, {fast_retard, 10_s}, {retard, 20_s}, {colour_advance, 2_s}};
    const Script holding = repeated(10, {{normal, 3_s}, {colour_advance, 40_ms}, {advance, 40_ms}});
    CHECK(replayed(acquisition + holding).lock == 34_s);
    CHECK(replayed(acquisition + holding + Script{{no_tone, 10_s}, {normal, 1_s}, {no_tone, 2_s}}).lock == 34_s);
    CHECK(!replayed(acquisition).lock);
    CHECK(!replayed(acquisition + Script{{normal, 10_s}}).lock);
    CHECK(!replayed(acquisition + Script{{normal, 1_s}, {no_tone, 60_s}, {normal, 1_s}}).lock);
    CHECK(!replayed(acquisition + holding + Script{{no_tone, 60_s}}).lock);
    CHECK(!replayed({{Command::test, 60_s}}).lock);

    const analysis::SourceReport twice =
        replayed({{advance, 40_ms}, {normal, 39.96_s}, {advance, 2_s}, {normal, 40_s}});
    CHECK(twice.lock == 42_s);
    REQUIRE(twice.locks.count == 2);
    CHECK(twice.locks.listed[0].end == 40_s);
}

TEST_CASE("replay: hunting is corrections that keep reversing") {
    const Command command = GENERATE(fast_advance, advance, colour_advance);
    const Script swing{{command, 200_ms}, {normal, 40_ms}, {inverted(command), 200_ms}, {normal, 40_ms}};
    CHECK(replayed(repeated(20, swing)).hunting);
    CHECK(!replayed(repeated(20, swing)).lock);
    CHECK(!replayed(repeated(2, swing)).hunting);
    CHECK(!replayed(repeated(20, swing + Script{{normal, 10_s}})).hunting);
    CHECK(replayed(repeated(20, {{command, 280_ms}, {normal, 120_ms}, {inverted(command), 40_ms}, {normal, 120_ms}}))
              .hunting);
    const analysis::SourceReport recovered =
        replayed(repeated(20, swing) + Script{{normal, 3_s}, {colour_advance, 40_ms}, {normal, 40_s}});
    CHECK(!recovered.hunting);
    CHECK(recovered.hunts.count == 1);
    CHECK_THAT(recovered.lock.value().value(), WithinAbs(9.6, 0.1));
}

TEST_CASE("replay: the start and the lock of a closed loop are recovered from its commands") {
    struct Case {
        ControllerKind kind;
        std::size_t pictures_of_delay;
        Seconds tolerance;
    };
    const Case loop = GENERATE(Case{ControllerKind::classic, 0, 3_s}, Case{ControllerKind::classic, 1, 5_s},
                               Case{ControllerKind::predictive, 0, 1_s}, Case{ControllerKind::predictive, 12, 1_s});
    Random random{1971, 0};
    const auto any = [&] { return random.uniform(-1, 1); };
    for (int run = 0; run < 50; ++run) {
        const SourceSettings start{(run % 2 == 0 ? 39_ms : 100_us) * any(), 180_deg * any(), 300_ppb * any()};
        CAPTURE(loop.kind, loop.pictures_of_delay, run);
        const auto [script, lock] = closed_loop(start, loop.kind, loop.pictures_of_delay);
        const analysis::SourceReport result = replayed(script);
        REQUIRE(lock);
        // The classic loop can stray just outside the limits in ways that leave little trace.
        REQUIRE((result.lock || loop.kind == ControllerKind::classic));
        CHECK(abs(result.lock.value_or(*lock) - *lock) <= loop.tolerance);
        CHECK(abs(result.starting_error.value() - start.timing_error) <= 200_ns);
        CHECK(abs(result.starting_drift.value() - start.drift) <= 1_ppb);
        CHECK(result.hunts.count == 0);
    }
}

TEST_CASE("replay: the classic loop is seen to hunt with too much delay") {
    const auto [script, lock] = closed_loop({1_ms, 50_deg, 100_ppb}, ControllerKind::classic, GENERATE(4U, 6U, 12U));
    REQUIRE(!lock);
    CHECK(replayed(script).hunting);
    CHECK(!replayed(script).lock);
}

TEST_CASE("replay: a source misses Fast until its decoder trusts the tone again") {
    analysis::Replay replay;
    replay.add({fast_advance, 10_s, 500_ms});
    replay.add({no_tone, 11_s, 20_ms});
    replay.add({fast_advance, 21_s, 520_ms});
    CHECK_THAT(replay.result().total.timing.value(), WithinRel(19.5 * fast_advance_rate, 1e-3));
}

TEST_CASE("replay: in genlock, Fast Advance is the mixing point's Fast Retard") {
    CHECK_THAT(replayed({{fast_advance, 50_s}}, analysis::Steering::genlock).total.timing.value(),
               WithinRel(50 * fast_retard_rate, 1e-4));
}

TEST_CASE("replay: the mobile variant steps 3 degrees in each field") {
    const Script script = repeated(200, {{colour_retard, 20_ms}, {normal, 180_ms}});
    CHECK(replayed(script).mobile);
    CHECK_THAT(replayed(script).total.phase.value(), WithinRel(-600, 1e-9));
    CHECK_THAT(drift_ppb(script), WithinRel(15 / degrees_per_second_per_ppb, 0.02));
}

TEST_CASE("replay: what the commands cannot show is unknown, with the reason") {
    const auto why = [](const Script& script) { return replayed(script).unknown; };
    const Script fine{{advance, 10_s}};
    const Script holding = repeated(40, {{normal, 960_ms}, {colour_advance, 40_ms}});
    CHECK(why({{normal, 60_s}}).lock == Reason::only_normal);
    CHECK(why({{fast_advance, 10_s}, {normal, 60_s}}).lock == Reason::steps_stopped);
    CHECK(why(fine + holding + Script{{normal, 20_s}}).lock == Reason::steps_stopped);
    CHECK(why(repeated(80, {{retard, 80_ms}, {normal, 680_ms}})).lock == Reason::no_colour_steps);
    CHECK(why(repeated(30, {{retard, 80_ms}, {normal, 1_s}, {advance, 80_ms}, {normal, 1_s}})).drift ==
          Reason::reversing);
    CHECK(why(repeated(6, holding)).lock == Reason::syncs_not_steered);
    const Script stray{{normal, 1_s}, {colour_advance, 80_ms}};
    CHECK(why(fine + holding + stray).lock == Reason::marginal);
    CHECK(why(fine + holding + stray + holding).lock == Reason::time_in_doubt);

    CHECK(why(holding).starting_error == Reason::no_timing_command);
    CHECK(why(repeated(500, {{retard, 40_ms}, {normal, 40_ms}})).starting_drift == Reason::trimming);
    CHECK(why(Script{{fast_retard, 5_s}, {fast_advance, 9_s}} + fine + holding).starting_error == Reason::disturbed);
    CHECK(why(Script{{advance, 2000_s}} + holding).starting_error == Reason::too_long);
    const Script broken = Script{{fast_advance, 5_s}, {no_tone, 5_s}, {fast_advance, 5_s}} + fine + holding;
    CHECK(why(broken).starting_error == Reason::mode);
    CHECK_THAT(replayed(broken, analysis::Steering::slavelock).starting_error.value().value(),
               WithinRel(10 * fast_advance_rate + 250e-9 * step_ns, 1e-3));
}
