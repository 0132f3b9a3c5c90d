// What a run's Outcome says, against what the model did in it, over scenarios that draw from every option.

#include "tests/model/simulation/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

using namespace natlock;
using namespace natlock::simulation;
using Kind = Event::Kind;

namespace {

class ScenarioDraw {
public:
    explicit ScenarioDraw(std::uint32_t seed) : dice_{seed} {}

    /// Any scenario that can be modelled. Its events start before its end.
    Scenario next() {
        for (;;) {
            Scenario scenario{.start = {size(10_ns, 40_ms), 180_deg * dice_.between(-1, 1), size(0.01_ppb, 1000_ppb)}};
            scenario.system = chance(0.7) ? System::colour : any_to(System::variable_line_number);
            scenario.mode = chance(0.5) ? Mode::slavelock : any_to(Mode::common_clock);
            scenario.controller = chance(0.3) ? ControllerKind::predictive : ControllerKind::classic;
            scenario.burst = chance(0.85);
            scenario.mobile = chance(0.15);
            scenario.rubidium = chance(0.25);
            scenario.delay = chance(0.4) ? 0_s : abs(size(10_ms, 5_s));
            scenario.length = chance(0.5) ? std::optional{abs(size(1_s, 400_s))} : std::nullopt;
            if (!scenario.is_natlock()) {
                scenario.mode = Mode::slavelock;
                scenario.start.drift = size(1_ppb, 100_ppm);
            } else if (scenario.mode == Mode::colour_phasing || scenario.mode == Mode::common_clock) {
                scenario.start.drift = {};
                scenario.start.timing_error = size(1_ns, scenario.mode == Mode::common_clock ? 40_ms : 200_ns);
            }
            if (chance(0.01)) {
                const std::span<const LinePreset> presets = line_presets();
                scenario.tone = {presets[static_cast<std::size_t>(dice_.below(presets.size()))].settings};
            }
            while (chance(0.4)) {
                scenario.events.push_back(event(scenario.length.value_or(100_s)));
            }
            if (!conflict_in(scenario)) {
                return scenario;
            }
        }
    }

private:
    bool chance(double share) { return dice_.between(0, 1) < share; }

    template <class Enumeration>
    Enumeration any_to(Enumeration last) {
        return static_cast<Enumeration>(dice_.below(static_cast<std::size_t>(last) + 1));
    }

    /// Spread by ratio, and of either sign.
    template <class Unit>
    Quantity<Unit> size(Quantity<Unit> least, Quantity<Unit> most) {
        const double sign = dice_.sign();
        return Quantity<Unit>{sign * dice_.by_ratio(least.value(), most.value())};
    }

    Event event(Seconds before) {
        const auto whole_pictures = [](Seconds time) { return picture_period * std::floor(time / picture_period); };
        Event event{any_to(Kind::reset), chance(0.2) ? 0_s : whole_pictures(before * dice_.between(0, 0.9))};
        event.length = whole_pictures(abs(size(50_ms, 60_s)));
        if (event.kind == Kind::cut || event.kind == Kind::change_delay || event.start + *event.length > before ||
            chance(0.2)) {
            event.length.reset();
        }
        event.time = event.kind == Kind::change_delay ? abs(size(10_ms, 5_s)) : size(10_ns, 10_ms);
        event.phase = 180_deg * dice_.between(-1, 1);
        event.speed = size(MilesPerHour{2}, MilesPerHour{200});
        return event;
    }

    Dice dice_;
};

std::string described(const Scenario& scenario) {
    std::string text = fmt::format(
        "--system {} --mode {} --controller {} --timing-error {} --phase-error {} --drift-ppb {} --delay {}{}{}{}{}",
        name_of(scenario.system), name_of(scenario.mode),
        scenario.controller == ControllerKind::classic ? "classic" : "predictive", scenario.start.timing_error.value(),
        scenario.start.phase_error.value(), scenario.start.drift / 1_ppb, scenario.delay.value(),
        scenario.burst ? "" : " --standard mono", scenario.mobile ? " --mobile" : "",
        scenario.rubidium ? " --rubidium" : "", scenario.tone ? "" : " --line direct");
    text += scenario.length ? fmt::format(" --seconds {}", scenario.length->value()) : "";
    for (const Event& event : scenario.events) {
        text += fmt::format("; event {} at {} for {}: {} s, {:.1f} deg, {:.2f} mph", static_cast<int>(event.kind),
                            event.start.value(), seconds(event.length), event.time.value(), event.phase.value(),
                            event.speed.value());
    }
    return text;
}

bool lasts(const Scenario& scenario, Kind kind, Seconds time) {
    return std::any_of(scenario.events.begin(), scenario.events.end(), [&](const Event& event) {
        return event.kind == kind && time > event.start - 1_ms &&
               !(event.length && time > event.start + *event.length - 1_ms);
    });
}

/// The figures, worked out from the errors by their definitions in the reference.
struct Truth {
    explicit Truth(const Scenario& chosen) : scenario{chosen} {}

    void add(const Moment& moment) {
        const double timing = std::abs(moment.error.timing_error / 1_ns);
        const double phase = std::abs(moment.error.phase_error.value_or(0_deg).value());
        const bool phased = phase <= scenario.phase_limit().value();
        const auto keep = [&](std::optional<Seconds>& since, bool holds) {
            since = holds ? std::optional{since.value_or(moment.time)} : std::nullopt;
        };
        const bool was_locked = lock().has_value();
        now = moment.time;
        seen = !lasts(scenario, Kind::lose_syncs, now) && !lasts(scenario, Kind::cut_away, now);
        keep(since_coarse, timing <= (scenario.system == System::monochrome ? 8000 : 12000));
        keep(since_timed, timing <= 68);
        keep(since_phased, moment.error.phase_error && phased);
        keep(since_within, seen && timing <= 68 && phased);
        largest_ns = since_within ? std::max(largest_ns, timing) : 0;
        largest_deg = since_within ? std::max(largest_deg, phase) : 0;
        locks_lost += was_locked && !lock() ? 1 : 0;
        if (now > 0_s) {
            drifted += scenario.step_length() * moment.activity.offset.value();
            const bool picture_ends = std::lround(now / field_period) % 2 == 0;
            fine_steps += picture_ends ? fine_sense(moment.activity.received) : 0;
        }
    }

    [[nodiscard]] std::optional<Seconds> lock() const {
        return since_within && now - *since_within > 29.999_s ? since_within : std::nullopt;
    }
    /// A stage is stated once it has lasted a second. One that has lasted just a second may go either way.
    [[nodiscard]] bool agrees(std::optional<Seconds> stated, std::optional<Seconds> since) const {
        return stated ? seen && stated == since : !seen || !since || now - *since < 1.001_s;
    }

    const Scenario& scenario;
    Seconds now;
    bool seen = true;
    std::optional<Seconds> since_coarse;
    std::optional<Seconds> since_timed;
    std::optional<Seconds> since_phased;
    std::optional<Seconds> since_within;
    double largest_ns = 0;
    double largest_deg = 0;
    int locks_lost = 0;
    Seconds drifted;
    int fine_steps = 0;
};

void check_figures(const Scenario& scenario, const Outcome& outcome, const Truth& truth) {
    CHECK(seconds(outcome.lock) == seconds(truth.lock()));
    CHECK(outcome.obstacle.has_value() != outcome.lock.has_value());
    CHECK(truth.agrees(outcome.stages.coarse, truth.since_coarse));
    CHECK(truth.agrees(outcome.stages.timed, truth.since_timed));
    CHECK(truth.agrees(outcome.stages.phased, truth.since_phased));
    CHECK(outcome.locks_lost == truth.locks_lost);
    if (outcome.largest) {
        CHECK_THAT(outcome.largest->timing_error / 1_ns, WithinAbs(truth.largest_ns, 1e-6));
        CHECK_THAT(outcome.largest->phase_error.value_or(0_deg).value(), WithinAbs(truth.largest_deg, 1e-6));
    }
    double received = 0;
    for (const Seconds time : outcome.received) {
        received += time.value();
    }
    CHECK_THAT(received, WithinAbs(truth.now.value(), 1e-3));

    // Where only the commands move the syncs, they account for the change in timing, at the manuals' rates.
    const Mode mode = scenario.mode;
    if (scenario.is_natlock() && (mode == Mode::slavelock || mode == Mode::mixed || mode == Mode::frequency_genlock) &&
        !scenario.has(Kind::manual_advance) && !scenario.has(Kind::manual_retard)) {
        Seconds expected = scenario.start.timing_error - truth.drifted - 17.957351_ns * truth.fine_steps -
                           1_s *
                               (received_s(outcome, Command::fast_advance) * (4429687.5 / 1778 - 4429687.5 / 1782) +
                                received_s(outcome, Command::fast_retard) * (4429687.5 / 1786 - 4429687.5 / 1782)) /
                               31250;
        for (const Event& event : scenario.events) {
            expected += event.kind == Kind::cut ? event.time : 0_s;
        }
        // The offset is known only at the end of each picture, which is 18 ns out over the whole tuning range.
        CHECK(abs(shorter_way(expected - outcome.end.error.timing_error, false)) / 1_ns < 40);
    }
}

/// `longer` is the outcome when the run is carried on.
void check_obstacle(const Scenario& scenario, const Outcome& outcome, Obstacle obstacle, const Outcome& longer) {
    const Seconds end = outcome.end.time;
    CHECK((obstacle == Obstacle::no_syncs) == lasts(scenario, Kind::lose_syncs, end));
    CHECK((obstacle != Obstacle::cut_away || lasts(scenario, Kind::cut_away, end)));
    CHECK((obstacle != Obstacle::no_tone || scenario.tone || lasts(scenario, Kind::lose_tone, end)));
    if (obstacle == Obstacle::no_syncs || obstacle == Obstacle::cut_away) {
        CHECK_FALSE(longer.lock);
    }
    CHECK((obstacle != Obstacle::delay || outcome.delay > 3.9_s));
    // Just beyond the 449 ppb of the timing steps, Fast may in the end give the oscillator the trims that it needs.
    if (const double ppb = abs(outcome.end.activity.offset) / 1_ppb; obstacle == Obstacle::frequency) {
        CHECK((!longer.lock || (ppb > 448 && ppb < 550)));
    }
    // The classic loop is "unconditionally stable" up to 40 ms.
    const bool stable = scenario.controller == ControllerKind::classic && !scenario.tone &&
                        !scenario.has(Kind::change_delay) &&
                        (scenario.mode == Mode::genlock || scenario.delay <= scenario.step_length());
    CHECK_FALSE((stable && (outcome.hunting || obstacle == Obstacle::unsteady)));
    // After a quarter of an hour, a source is said to need more time only if more time would do.
    if (!scenario.length && is_unfinished(obstacle)) {
        CHECK(
            (longer.lock || abs(longer.end.error.timing_error) < abs(outcome.end.error.timing_error) - locked_timing));
    }
}

void check_verdicts(int runs) {
    ScenarioDraw draw{532};
    std::map<int, int> verdicts;
    int delays = 0;
    int delays_missed = 0;
    for (int run = 0; run < runs; ++run) {
        const Scenario scenario = draw.next();
        Simulation simulation{scenario};
        Truth truth{scenario};
        for (truth.add(simulation.now()); !simulation.finished(); truth.add(simulation.now())) {
            simulation.step();
        }
        const Outcome outcome = simulation.outcome();
        const int verdict = outcome.obstacle ? static_cast<int>(*outcome.obstacle) : -1;
        ++verdicts[verdict];
        INFO("run " << run << ", obstacle " << verdict << ": " << described(scenario));
        check_figures(scenario, outcome, truth);
        if (outcome.loop_delay && !scenario.tone && !scenario.has(Kind::change_delay)) {
            ++delays;
            delays_missed +=
                abs(*outcome.loop_delay - (scenario.mode == Mode::genlock ? 0_s : scenario.delay)) > 20.001_ms ? 1 : 0;
        }
        if (outcome.obstacle) {
            for (simulation.extend(); !simulation.finished();) {
                simulation.step();
            }
            check_obstacle(scenario, outcome, *outcome.obstacle, simulation.outcome());
        }
    }
    // The delay is the predictive controller's own measurement, which an event can disturb.
    fmt::print("Measured delays more than 20 ms out: {} of {}\n", delays_missed, delays);
    CHECK(delays_missed < delays / 20);
    // The draw reaches lock often, and nearly every obstacle.
    CHECK(verdicts[-1] > runs / 4);
    CHECK(verdicts.size() >= 14);
}

} // namespace

TEST_CASE("Verdicts: every figure and reason is true to the model, in 1000 runs", "[sweep]") {
    check_verdicts(1000);
}

TEST_CASE("Verdicts: the same in 20 000 runs", "[.][long]") {
    check_verdicts(20000);
}
