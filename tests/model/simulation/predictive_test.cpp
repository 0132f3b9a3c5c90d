// The predictive controller against its targets, over seeded sweeps.

#include "tests/model/simulation/sweep.hpp"

#include <deque>

using namespace natlock;
using namespace natlock::simulation;
using Kind = Event::Kind;

namespace {

void lock_in_noise(int starts) {
    sweep("Lock at 0 dB, s", starts, 245, [](Scenario& scenario, Dice& dice) {
        scenario.tone = dice.line_at(0_dB);
        return lock_s(scenario);
    });
}

void hold_for_a_day(int starts) {
    Observation worst{0_s, 0_deg};
    sweep("Lock that holds for a day, s", starts, 245, [&](Scenario& scenario, Dice&) {
        scenario.length = 24 * 3600_s + 260_s;
        const Outcome outcome = simulate(scenario);
        const Observation largest = outcome.largest.value_or(worst);
        worst = {std::max(worst.timing_error, largest.timing_error), std::max(worst.phase_error, largest.phase_error)};
        return seconds(outcome.lock);
    });
    fmt::print("  within {:.1f} ns and {:.2f} degrees\n", worst.timing_error / 1_ns,
               worst.phase_error.value_or(0_deg).value());
}

/// The time from the end of an event to lock, or 0 if lock was not lost. The event comes after lock, and the commands
/// go as tones, one time in ten at 0 dB signal to noise.
double recovery_s(Scenario& scenario, Dice& dice, Event event) {
    scenario.start.timing_error = scenario.start.timing_error / 40;
    scenario.tone = dice.between(0, 1) < 0.1 ? dice.line_at(0_dB) : ToneSettings{};
    event.start = 1_s * dice.between(40, 50);
    scenario.events = {event};
    return std::max(lock_s(scenario) - scenario.last_event().value(), 0.0);
}

/// Any of the options that both controllers take, with no more delay than the classic one can sometimes bear.
void choose_options(Scenario& scenario, Dice& dice) {
    do {
        scenario.mode = static_cast<Mode>(dice.below(7));
        scenario.burst = !dice.one_in(4);
    } while (conflict_in(scenario));
    scenario.rubidium = dice.one_in(3);
    scenario.delay = dice.one_in(2) ? 0_s : 80_ms * dice.between(0, 1);
    scenario.start = {1_ms * dice.sign() * dice.by_ratio(1e-6, 1), 1_deg * dice.sign() * dice.by_ratio(0.1, 180),
                      1_ppb * dice.sign() * dice.by_ratio(0.05, 600)};
    scenario.length = 200_s;
    if (dice.one_in(20)) {
        scenario.tone = dice.line_at(1_dB * dice.between(0, 40));
    }
}

Event any_event(Dice& dice) {
    Event event{static_cast<Kind>(dice.below(9)), 1_s * dice.between(0, 60),
                1_s * dice.by_ratio(0.1, 20),     1_ms * dice.sign() * dice.by_ratio(1e-5, 1),
                180_deg * dice.between(-1, 1),    MilesPerHour{dice.sign() * dice.by_ratio(1, 60)}};
    if (event.kind == Kind::change_delay) {
        event.time = 80_ms * dice.between(0, 1);
    }
    return event;
}

double classic_lock_s(Scenario scenario) {
    scenario.controller = ControllerKind::classic;
    return lock_s(scenario);
}

} // namespace

TEST_CASE("Predictive: locks within 245 s from any start, by d.c.", "[sweep]") {
    sweep("Lock by d.c., s", 500, 245, [](Scenario& scenario, Dice&) { return lock_s(scenario); });
}

TEST_CASE("Predictive: locks within 245 s from any start, by tones", "[sweep]") {
    sweep("Lock by tones, s", 300, 245, [](Scenario& scenario, Dice&) {
        scenario.tone.emplace();
        return lock_s(scenario);
    });
}

TEST_CASE("Predictive: locks within 245 s through a line at 0 dB signal to noise", "[sweep]") {
    lock_in_noise(60);
}

TEST_CASE("Predictive: locks through a line at 0 dB, from many starts", "[.][long]") {
    lock_in_noise(300);
}

TEST_CASE("Classic, from the same starts: locks within 6 minutes up to 40 ms of delay, and never at 120 ms",
          "[sweep]") {
    sweep("Classic lock by d.c., s", 300, 360, [](Scenario& scenario, Dice&) {
        scenario.controller = ControllerKind::classic;
        scenario.delay = scenario.delay * (40_ms / 500_ms);
        return lock_s(scenario);
    });
    sweep("Classic locks at 120 ms", 100, 0, [](Scenario& scenario, Dice&) {
        scenario.controller = ControllerKind::classic;
        scenario.delay = 120_ms;
        return simulate(scenario).lock ? 1 : 0;
    });
}

TEST_CASE("Predictive: locks within 270 s from any start, with up to 3 s of delay", "[sweep]") {
    sweep("Lock with up to 3 s of delay, s", 600, 270, [](Scenario& scenario, Dice& dice) {
        scenario.delay = scenario.delay * 6;
        if (dice.one_in(10)) {
            scenario.tone.emplace();
        }
        return lock_s(scenario);
    });
}

TEST_CASE("Predictive: locks a source that cannot be tuned within 40 s from 100 us", "[sweep]") {
    sweep("Lock of an untunable source from 100 us, s", 300, 40, [](Scenario& scenario, Dice& dice) {
        scenario.rubidium = true;
        scenario.start.timing_error = 100_us * dice.sign();
        scenario.start.drift = 10_ppb * dice.between(-1, 1);
        scenario.delay = scenario.delay * 6;
        scenario.length = 300_s;
        return lock_s(scenario);
    });
}

TEST_CASE("Predictive: never breaks a good lock, whether the source can be tuned or not", "[sweep]") {
    sweep("Start of a lock that was there at once, s", 300, 0, [](Scenario& scenario, Dice& dice) {
        scenario.rubidium = dice.one_in(2);
        // The drift must not itself take the phase out of its limits before the first step can arrive.
        const bool near = dice.one_in(2);
        scenario.delay = near ? 30_ms * dice.between(0, 1) : scenario.delay;
        scenario.start = {30_ns * dice.between(-1, 1), 0_deg, (near ? 10_ppb : 2_ppb) * dice.between(-1, 1)};
        scenario.length = 600_s;
        return lock_s(scenario);
    });
}

TEST_CASE("Predictive: locks wherever classic does, and about as soon at the worst", "[sweep]") {
    // Drift may happen to leave the phase right for one and wrong for the other, and half a turn takes 4.8 s.
    sweep("Lock later than classic, s", 1000, 4.8, [](Scenario& scenario, Dice& dice) {
        double classic = 0;
        do {
            scenario.tone.reset();
            choose_options(scenario, dice);
        } while (!std::isfinite(classic = classic_lock_s(scenario)));
        return lock_s(scenario) - classic;
    });
}

TEST_CASE("Predictive: after any event it locks wherever classic does, and keeps its lock more often", "[sweep]") {
    // Whether a lock lasts through a break depends on where the errors happened to stand, so the two are counted.
    int only_classic = 0;
    int only_predictive = 0;
    sweep("Lock later than classic after an event, s", 1000, 15, [&](Scenario& scenario, Dice& dice) {
        double classic = 0;
        do {
            scenario.tone.reset();
            scenario.events.clear();
            choose_options(scenario, dice);
            scenario.events = {any_event(dice)};
        } while (conflict_in(scenario) || !std::isfinite(classic = classic_lock_s(scenario)));
        const double predictive = lock_s(scenario);
        const double start = scenario.events[0].start.value();
        only_classic += classic < start && predictive > start ? 1 : 0;
        only_predictive += predictive < start && classic > start ? 1 : 0;
        return predictive - std::max(classic, scenario.last_event().value());
    });
    fmt::print("  in lock throughout: only classic {}, only predictive {}\n", only_classic, only_predictive);
    CHECK(only_classic < only_predictive);
}

TEST_CASE("Predictive: a cut among its first pictures leaves it with no false drift", "[sweep]") {
    // Over four pictures, drifts that are 1410 ppb apart turn the burst alike.
    sweep("Lock after a cut at the start, s", 500, 40, [](Scenario& scenario, Dice& dice) {
        scenario.start.timing_error = scenario.start.timing_error / 400;
        scenario.events = {{dice.one_in(2) ? Kind::cut : Kind::cut_away, 1_s * dice.between(0, 0.3),
                            1_s * dice.by_ratio(0.04, 40), 100_us * dice.sign() * dice.by_ratio(1e-4, 1),
                            180_deg * dice.between(-1, 1)}};
        scenario.length = 200_s;
        return lock_s(scenario) - scenario.last_event().value();
    });
}

TEST_CASE("Predictive: past its limit it names the delay, and leaves the oscillator alone", "[sweep]") {
    sweep("Trims made with too long a delay", 200, 2, [](Scenario& scenario, Dice& dice) {
        scenario.delay = 1_s * dice.by_ratio(4.05, 100);
        scenario.start.timing_error = 1_ms * dice.sign() * dice.by_ratio(0.01, 40);
        Simulation simulation{scenario};
        double trims = 0;
        while (!simulation.finished()) {
            simulation.step();
            trims = std::max(trims, std::round(abs(simulation.now().activity.offset - scenario.start.drift) /
                                               OscillatorCorrection::step()));
        }
        CHECK(simulation.outcome().obstacle == Obstacle::delay);
        CHECK_FALSE(simulation.outcome().loop_delay);
        return trims;
    });
}

TEST_CASE("Predictive: locks again after any change of delay within 3 s", "[sweep]") {
    sweep("Lock after any change of delay, s", 300, 40, [](Scenario& scenario, Dice& dice) {
        scenario.start.timing_error = scenario.start.timing_error / 40;
        scenario.delay = scenario.delay * 6;
        scenario.events = {
            {.kind = Kind::change_delay, .start = 1_s * dice.between(1, 60), .time = 3_s * dice.between(0, 1)}};
        scenario.length = 300_s;
        return lock_s(scenario) - scenario.last_event().value();
    });
}

TEST_CASE("Predictive: locks a monochrome source in half the time", "[sweep]") {
    sweep("Monochrome lock, s", 300, 245 - 112, [](Scenario& scenario, Dice&) {
        scenario.burst = false;
        return lock_s(scenario);
    });
}

TEST_CASE("Predictive: holds lock for a day", "[sweep]") {
    hold_for_a_day(2);
}

TEST_CASE("Predictive: holds lock for a day, from many starts", "[.][long]") {
    hold_for_a_day(300);
}

TEST_CASE("Predictive: locks again after a 10 s dropout", "[sweep]") {
    const Kind kind = GENERATE(Kind::lose_tone, Kind::lose_syncs);
    sweep(kind == Kind::lose_tone ? "Relock after 10 s without tone, s" : "Relock after 10 s without syncs, s", 300, 15,
          [&](Scenario& scenario, Dice& dice) { return recovery_s(scenario, dice, {.kind = kind, .length = 10_s}); });
}

TEST_CASE("Predictive: locks again after a 100 ms change of delay", "[sweep]") {
    sweep("Relock after a change of delay, s", 300, 15, [](Scenario& scenario, Dice& dice) {
        const Seconds delay = scenario.delay + 100_ms * (scenario.delay < 100_ms ? 1 : dice.sign());
        return recovery_s(scenario, dice, {.kind = Kind::change_delay, .time = delay});
    });
}

TEST_CASE("Predictive: a dropout or a change of delay on the way to lock costs little more than its length",
          "[sweep]") {
    sweep("Time that a fault adds to acquisition, s", 600, 10 + 20, [](Scenario& scenario, Dice& dice) {
        const double undisturbed = lock_s(scenario);
        const Seconds start = 1_s * std::max(undisturbed - dice.between(0, 25), 0.0);
        scenario.events = {dice.sign() > 0 ? Event{Kind::lose_tone, start, 10_s}
                                           : Event{Kind::change_delay, start, {}, abs(scenario.delay - 100_ms)}};
        return lock_s(scenario) - undisturbed;
    });
}

TEST_CASE("Predictive: gives the delay to within 22 ms, or not at all", "[sweep]") {
    // Half a picture, and the 2 ms that Fast takes to show.
    sweep("Error in any delay reported on the way, ms", 300, 22, [](Scenario& scenario, Dice& dice) {
        scenario.start.timing_error = scenario.start.timing_error / 40;
        scenario.delay = longest_loop_delay * dice.between(0, 1);
        Simulation simulation{scenario};
        Seconds worst;
        while (!simulation.finished()) {
            simulation.step();
            worst = std::max(worst, abs(simulation.outcome().loop_delay.value_or(scenario.delay) - scenario.delay));
        }
        CHECK(simulation.outcome().loop_delay);
        return worst / 1_ms;
    });
}

TEST_CASE("Predictive: locks over a link with jitter, lost reports and slipping pictures", "[sweep]") {
    sweep("Lock over a rough link, s", 200, 60, [](Scenario& scenario, Dice& dice) {
        scenario.start.timing_error = scenario.start.timing_error / 40;
        Source source{{scenario.start.timing_error, scenario.start.phase_error, scenario.start.drift}};
        Controller controller{ControllerKind::predictive};
        // Two steps in a row may be counted twice before the first is seen, so one step more is allowed.
        LockMonitor record{12_us, locked_phase + PhaseShifter::step()};
        // The source's sound card is up to 200 ppm out, so its pictures slip through the mixing point's.
        const double clock = 1 + dice.between(-200e-6, 200e-6);
        std::deque<std::pair<Seconds, Command>> commands;
        std::deque<std::pair<Seconds, Observation>> reports;
        Command command = Command::normal;
        Seconds now;
        source.run(command, picture_period * dice.between(0, 1));
        for (int picture = 1; picture <= 25 * 300; ++picture) {
            const Seconds tick = picture_period * picture;
            while (now < tick) {
                const Seconds pulse = now + source.until_picture() * clock;
                const Seconds next =
                    std::min({tick, pulse, commands.empty() ? tick : std::max(commands.front().first, now)});
                source.run(command, next == pulse ? source.until_picture() : (next - now) / clock);
                now = next;
                if (next == pulse && dice.between(0, 1) > 0.02) {
                    reports.emplace_back(now + scenario.delay / 2 + 1_ms * dice.between(0, 10), source.observe());
                }
                for (; !commands.empty() && commands.front().first <= now; commands.pop_front()) {
                    command = commands.front().second;
                }
            }
            std::optional<Observation> newest;
            for (; !reports.empty() && reports.front().first <= tick; reports.pop_front()) {
                newest = reports.front().second;
            }
            const Decision decision = controller.next(newest);
            commands.emplace_back(tick + decision.after + scenario.delay / 2 + 1_ms * dice.between(0, 2),
                                  decision.command);
            record.add(tick, source.observe());
        }
        return seconds(record.lock());
    });
}

TEST_CASE("A controller does nothing without pictures, or with measurements that are not numbers") {
    Controller controller{GENERATE(ControllerKind::classic, ControllerKind::predictive)};
    const Observation nonsense{Seconds{std::nan("")}, 0_deg};
    bool corrected = false;
    for (int picture = 0; picture < 100; ++picture) {
        corrected = timing_sense(controller.next(Observation{1_ms, 0_deg}).command) > 0 || corrected;
    }
    CHECK(corrected);
    CHECK(controller.lock_state() == LockState::coarse);
    for (int picture = 1; picture < 200; ++picture) {
        const Command command = controller.next(picture % 2 == 0 ? std::optional{nonsense} : std::nullopt).command;
        CHECK((picture < 5 || command == Command::normal));
    }
    CHECK(controller.lock_state() == LockState::no_syncs);

    controller.reset();
    for (int picture = 0; picture < 200; ++picture) {
        CHECK(controller.next(Observation{10_ns, 0.5_deg}).command == Command::normal);
    }
    CHECK(controller.lock_state() == LockState::locked);
}
