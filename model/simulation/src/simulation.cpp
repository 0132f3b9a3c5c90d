#include <natlock/simulation/simulation.hpp>

#include "motion_meter.hpp"
#include "obstacle_finder.hpp"
#include "synchroniser.hpp"

#include <stdexcept>

namespace natlock::simulation {
namespace {

constexpr std::size_t acquisitions_kept = 8;
// Times are multiples of 20 ms in floating point; this keeps one that was typed from seeming just ahead.
constexpr Seconds rounding = 1_us;

std::unique_ptr<Synchroniser> make_system(const Scenario& scenario) {
    return scenario.is_natlock()                           ? make_natlock(scenario)
           : scenario.system == System::original_slavelock ? make_original_slavelock(scenario.start)
                                                           : make_variable_line_number(scenario.start);
}

Scenario checked(Scenario scenario) {
    if (conflict_in(scenario)) {
        throw std::invalid_argument{"the scenario cannot be modelled: conflict_in() gives the reason"};
    }
    return scenario;
}

} // namespace

struct Simulation::State {
    explicit State(Scenario chosen);

    /// `picture` is what the comparators are given, unless it is lost or cut away from.
    void step(Observation picture);
    void observe();
    void keep_account(Seconds length);
    [[nodiscard]] Observation as_seen(const Observation& error) const;
    [[nodiscard]] bool within_limits() const;
    [[nodiscard]] LockMonitor new_monitor() const {
        return LockMonitor{scenario.coarse_limit(), scenario.phase_limit()};
    }
    [[nodiscard]] const LockMonitor& judge() const { return since_seen ? *since_seen : monitor; }

    Scenario scenario;
    Seconds earliest_end = scenario.length.value_or(scenario.last_event() + lock_hold);
    Seconds latest_end = scenario.longest_length();
    Conditions conditions{scenario, rounding};
    std::unique_ptr<Synchroniser> system = make_system(scenario);
    LockMonitor monitor = new_monitor();   ///< of the source, seen or not
    std::optional<LockMonitor> since_seen; ///< once its picture has been missing: only of the time since
    FrequencyOffset followed = scenario.steps_limit(true);
    ObstacleFinder finder;
    MotionMeter motion;
    Outcome outcome;
    Observation before_cut_away = system->mixing_point_error();
    std::int64_t steps = 0;
    Seconds path;      ///< the transit time that motion has added
    int last_fast = 0; ///< the sense of the last Fast in this acquisition
};

Simulation::State::State(Scenario chosen) : scenario{checked(std::move(chosen))} {
    outcome.acquisitions.reserve(acquisitions_kept);
    outcome.acquisitions.emplace_back();
    outcome.end.activity.offset = scenario.start.drift;
    observe();
    outcome.start = outcome.end.error;
    motion.add(outcome.end, 0_s, std::nullopt, within_limits());
}

void Simulation::State::step(Observation picture) {
    Moment& now = outcome.end;
    const Seconds length = scenario.step_length();
    const Event* const cut_away = conditions.cut_away;
    const bool line_broken = !conditions.tone;
    if (cut_away != nullptr) {
        // That picture stays where it is, so a mixing point that is steered can lock to it.
        picture =
            as_seen(against({cut_away->time, cut_away->phase}, against(system->mixing_point_error(), before_cut_away)));
    }
    now.activity = system->step(conditions.syncs ? std::optional{picture} : std::nullopt, conditions);
    const std::optional<MilesPerHour> speed = conditions.speed;
    now.activity.offset += conditions.doppler();
    path -= length * conditions.doppler().value();
    now.time = length * static_cast<double>(++steps);
    if (conditions.until && *conditions.until <= now.time + rounding) {
        conditions = Conditions{scenario, now.time + rounding};
        finder.forget_lapses();
        if (conditions.cut_away != cut_away) {
            before_cut_away = system->mixing_point_error();
        }
    }
    observe();
    const bool within = within_limits();
    finder.add(now, length, within);
    if (line_broken) {
        finder.forget_tone();
    }
    motion.add(now, length, speed, within);
    keep_account(length);
}

Observation Simulation::State::as_seen(const Observation& error) const {
    return {shorter_way(error.timing_error, conditions.burst),
            conditions.burst ? std::optional{shorter_way(error.phase_error.value_or(0_deg))} : std::nullopt};
}

bool Simulation::State::within_limits() const {
    const Observation& error = outcome.end.error;
    return abs(error.timing_error) <= locked_timing && abs(error.phase_error.value_or(0_deg)) <= scenario.phase_limit();
}

void Simulation::State::observe() {
    Moment& now = outcome.end;
    const Observation own = system->error();
    now.error = as_seen({own.timing_error + path + conditions.cut_timing,
                         own.phase_error.value_or(0_deg) + subcarrier_phase(path) + conditions.cut_phase});
    // The monitor takes a swing past 90° for a slipping cycle. Where the steps can follow the frequency, it is hunting.
    Observation judged = now.error;
    if (judged.phase_error && abs(now.activity.offset) < followed) {
        judged.phase_error = std::clamp(*judged.phase_error, -90_deg, 90_deg);
    }
    monitor.add(now.time, judged);
    if (!conditions.source_seen()) {
        since_seen = new_monitor();
    } else if (since_seen) {
        since_seen->add(now.time, judged);
    }
}

void Simulation::State::keep_account(Seconds length) {
    const Activity& activity = outcome.end.activity;
    const std::span<const Held> received = system->received();
    for (const Held& held : received) {
        outcome.received[index_of(held.command)] += held.length;
    }
    outcome.received[index_of(Command::normal)] += received.empty() ? length : 0_s;
    outcome.non_standard += activity.non_standard ? length : 0_s;
    if (activity.at_end_of_range && !outcome.end_of_range) {
        outcome.end_of_range = outcome.end.time;
    }

    std::vector<Acquisition>& acquisitions = outcome.acquisitions;
    const std::optional<Seconds> lock = judge().lock();
    if (lock && !acquisitions.back().lock) {
        acquisitions.back().stages = monitor.stages();
        acquisitions.back().lock = lock;
        finder.forget_lapses();
    } else if (!lock && acquisitions.back().lock) {
        acquisitions.back().lost = outcome.end.time;
        ++outcome.locks_lost;
        acquisitions.resize(std::min(acquisitions.size() + 1, acquisitions_kept));
        acquisitions.back() = {};
        acquisitions.back().start = outcome.end.time;
        last_fast = 0;
    }
    if (is_fast(activity.sent)) {
        if (timing_sense(activity.sent) == -last_fast) {
            ++acquisitions.back().overruns;
            ++outcome.overruns;
        }
        last_fast = timing_sense(activity.sent);
    }
}

Simulation::Simulation(Scenario scenario) : state_{std::make_unique<State>(std::move(scenario))} {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step() {
    state_->step(now().error);
}

bool Simulation::finished() const {
    const Seconds time = now().time + rounding;
    return time >= state_->latest_end || (time >= state_->earliest_end && state_->judge().lock());
}

void Simulation::extend() {
    state_->earliest_end = now().time;
    state_->latest_end = now().time + longest_wait;
}

const Scenario& Simulation::scenario() const {
    return state_->scenario;
}

const Moment& Simulation::now() const {
    return state_->outcome.end;
}

std::span<const float> Simulation::audio() const {
    return state_->system->audio();
}

std::span<const Held> Simulation::received() const {
    return state_->system->received();
}

Outcome Simulation::outcome() const {
    Outcome outcome = state_->outcome;
    const Conditions& conditions = state_->conditions;
    outcome.source_seen = conditions.source_seen();
    outcome.stages = outcome.source_seen ? state_->monitor.stages() : LockStages{};
    outcome.stages.within = state_->judge().stages().within;
    outcome.lock = state_->judge().lock();
    outcome.runs_free = !conditions.tone || state_->finder.lacks_tone();
    outcome.delay_too_long = state_->system->delay_too_long();
    outcome.tuning_range = state_->system->tuning_range();
    outcome.motion = state_->motion.motion();
    if (const std::optional<LockRun> run = state_->judge().run(); outcome.lock && run) {
        outcome.largest = run->largest;
    } else {
        outcome.obstacle = state_->finder.obstacle(state_->scenario, conditions, state_->monitor, outcome);
        outcome.hunting = outcome.obstacle == Obstacle::timing_hunts || outcome.obstacle == Obstacle::phase_hunts;
        outcome.acquisitions.back().stages = outcome.stages;
    }
    outcome.delay = conditions.delay;
    outcome.line_broken = !conditions.tone;
    outcome.loop_delay = state_->system->loop_delay();
    outcome.pre_alignment = state_->system->pre_alignment();
    return outcome;
}

std::vector<Simulation> simulations_of(Scenario scenario, std::span<const Start> starts) {
    std::vector<Simulation> simulations;
    for (const Start& start : starts) {
        scenario.start = start;
        simulations.emplace_back(scenario);
        if (scenario.tone) {
            ++scenario.tone->line.seed;
        }
    }
    return simulations;
}

void step_together(std::span<Simulation> sources) {
    std::optional<Observation> before; // the last source's error, before its step
    for (std::size_t index = 0; index < sources.size(); ++index) {
        Simulation::State& state = *sources[index].state_;
        const Observation own = state.outcome.end.error;
        const bool passes_on = index == 0 && state.conditions.mix_through;
        state.step(passes_on ? sources.back().now().error : before ? state.as_seen(against(own, *before)) : own);
        before = state.scenario.cascade ? std::optional{own} : std::nullopt;
    }
}

Outcome simulate(Scenario scenario, Callback<Moment> on_step) {
    Simulation simulation{std::move(scenario)};
    while (!simulation.finished()) {
        simulation.step();
        on_step(simulation.now());
    }
    return simulation.outcome();
}

} // namespace natlock::simulation
