// The predictive controller against its targets, over seeded sweeps. Each sweep prints the figures that the docs quote.

#include "tests/model/simulation/runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <random>

using namespace natlock;
using namespace natlock::simulation;
using Kind = Event::Kind;

namespace {

/// The standard distributions differ between libraries, so the engine is used directly.
class Dice {
public:
    explicit Dice(std::uint32_t seed) : engine_{seed} {}
    double between(double low, double high) { return low + (high - low) * static_cast<double>(engine_()) / 0x1p32; }
    double sign() { return between(-1, 1) < 0 ? -1 : 1; }

    /// Any start. One in four is a corner: the longest way round, the most drift, and the longest delay.
    Scenario scenario() {
        Scenario scenario{.controller = ControllerKind::predictive};
        const bool corner = ++count_ % 4 == 0;
        // Half of the rest are spread by ratio, down to 10 ns, or none would start within the fine range.
        const double size = corner ? between(0.999, 1) : count_ % 2 == 0 ? between(0, 1) : std::exp(between(-15, 0));
        scenario.start = {40_ms * size * sign(), 180_deg * between(-1, 1),
                          300_ppb * (corner ? sign() : between(-1, 1))};
        scenario.delay = 500_ms * between(corner ? 0.9 : 0, 1);
        return scenario;
    }

    ToneSettings line_at(Decibels signal_to_noise) {
        ToneSettings tone;
        tone.line.signal_to_noise = signal_to_noise;
        tone.line.seed = engine_();
        return tone;
    }

private:
    std::mt19937 engine_;
    int count_ = 0;
};

/// The options with which natlock simulate repeats a run.
std::string options_for(const Scenario& scenario) {
    const Start& start = scenario.start;
    return fmt::format("--timing-error {} --phase-error {} --drift-ppb {} --delay {} --seed {}",
                       start.timing_error.value(), start.phase_error.value(), start.drift / 1_ppb,
                       scenario.delay.value(), scenario.tone ? scenario.tone->line.seed : 1);
}

/// Checks a figure for each of many starts.
template <class Measure>
void sweep(std::string_view what, int starts, double limit, Measure measure) {
    Dice dice{1971};
    std::vector<double> figures;
    for (int run = 0; run < starts; ++run) {
        Scenario scenario = dice.scenario();
        figures.push_back(measure(scenario, dice));
        INFO(options_for(scenario));
        CHECK(figures.back() <= limit);
    }
    std::sort(figures.begin(), figures.end());
    fmt::print("{}: {} starts, median {:.2f}, worst {:.2f}\n", what, starts, figures[figures.size() / 2],
               figures.back());
}

void lock_in_noise(int starts) {
    sweep("Lock at 0 dB, s", starts, 260, [](Scenario& scenario, Dice& dice) {
        scenario.tone = dice.line_at(0_dB);
        return lock_s(scenario);
    });
}

void hold_for_a_day(int starts) {
    Observation worst{0_s, 0_deg};
    sweep("Lock that holds for a day, s", starts, 260, [&](Scenario& scenario, Dice&) {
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

} // namespace

TEST_CASE("Predictive: locks within 260 s from any start, by d.c.", "[sweep]") {
    sweep("Lock by d.c., s", 500, 260, [](Scenario& scenario, Dice&) { return lock_s(scenario); });
}

TEST_CASE("Predictive: locks within 260 s from any start, by tones", "[sweep]") {
    sweep("Lock by tones, s", 300, 260, [](Scenario& scenario, Dice&) {
        scenario.tone.emplace();
        return lock_s(scenario);
    });
}

TEST_CASE("Predictive: locks within 260 s through a line at 0 dB signal to noise", "[sweep]") {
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

TEST_CASE("Predictive: locks a monochrome source in half the time", "[sweep]") {
    sweep("Monochrome lock, s", 300, 260 - 112, [](Scenario& scenario, Dice&) {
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

TEST_CASE("Predictive: measures the delay to within 20 ms") {
    sweep("Error in the measured delay, ms", 200, 20.001, [](Scenario& scenario, Dice&) {
        scenario.start.timing_error = 0.1_ms;
        return std::abs(seconds(simulate(scenario).loop_delay) - scenario.delay.value()) * 1000;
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
        corrected = controller.next(Observation{1_ms, 0_deg}).command == Command::fast_advance || corrected;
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
