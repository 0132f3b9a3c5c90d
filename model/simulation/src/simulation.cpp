#include <natlock/simulation/simulation.hpp>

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

    void step();
    void observe();
    void keep_account(Seconds length);
    [[nodiscard]] Obstacle obstacle() const;

    Scenario scenario;
    Seconds earliest_end = scenario.length.value_or(scenario.last_event() + lock_hold);
    Seconds latest_end = scenario.longest_length();
    Conditions conditions{scenario, rounding};
    std::unique_ptr<Synchroniser> system = make_system(scenario);
    LockMonitor monitor{scenario.coarse_limit(), scenario.phase_limit()};
    Outcome outcome;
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
}

void Simulation::State::step() {
    Moment& now = outcome.end;
    const Seconds length = scenario.mobile ? field_period : picture_period;
    now.activity = system->step(conditions.syncs ? std::optional{now.error} : std::nullopt, conditions);
    now.activity.offset += conditions.doppler;
    path -= length * conditions.doppler.value();
    now.time = length * static_cast<double>(++steps);
    if (conditions.until && *conditions.until <= now.time + rounding) {
        conditions = Conditions{scenario, now.time + rounding};
    }
    observe();
    keep_account(length);
}

void Simulation::State::observe() {
    Observation error = system->error();
    error.timing_error += path + conditions.cut_timing;
    *error.phase_error += subcarrier_phase(path) + conditions.cut_phase;
    error = conditions.other_picture.value_or(error);
    outcome.end.error = {shorter_way(error.timing_error, conditions.burst),
                         conditions.burst ? std::optional{shorter_way(*error.phase_error)} : std::nullopt};
    monitor.add(outcome.end.time, outcome.end.error);
}

void Simulation::State::keep_account(Seconds length) {
    const Activity& activity = outcome.end.activity;
    outcome.received[index_of(activity.received)] += length;
    outcome.non_standard += activity.non_standard ? length : 0_s;
    if (activity.at_end_of_range && !outcome.end_of_range) {
        outcome.end_of_range = outcome.end.time;
    }

    std::vector<Acquisition>& acquisitions = outcome.acquisitions;
    const std::optional<Seconds> lock = monitor.lock();
    if (lock && !acquisitions.back().lock) {
        acquisitions.back().stages = monitor.stages();
        acquisitions.back().lock = lock;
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

Obstacle Simulation::State::obstacle() const {
    const Moment& end = outcome.end;
    const LockStages stages = monitor.stages();
    const Seconds timing = abs(end.error.timing_error);
    // The most that steps can follow: one in every picture, or two in every field.
    const Seconds largest_step =
        end.error.phase_error ? subcarrier_time(PhaseShifter::step()) * (scenario.mobile ? 4 : 1) : DriveUnit::step();
    const bool tunable = !scenario.rubidium && !end.activity.at_end_of_range;
    const bool too_fast =
        scenario.is_natlock() && !tunable && abs(end.activity.offset) > FrequencyOffset{largest_step / picture_period};
    // Timing steps that cannot keep up never pause, so the oscillator is never trimmed.
    const bool outrun =
        scenario.is_natlock() && abs(end.activity.offset) > FrequencyOffset{DriveUnit::step() / picture_period};
    const std::array<std::pair<bool, Obstacle>, 12> causes{{
        {stages.within.has_value(), Obstacle::not_held},
        {!conditions.syncs, Obstacle::no_syncs},
        {conditions.other_picture.has_value(), Obstacle::cut_away},
        {conditions.manual != DriveUnit::Switch::remote, Obstacle::manual},
        {!conditions.tone || end.activity.received == Command::no_tone, Obstacle::no_tone},
        {scenario.mode == Mode::colour_phasing && timing > locked_timing, Obstacle::timed_by_cable},
        {outrun, Obstacle::frequency},
        {monitor.timing_hunts(), Obstacle::timing_hunts},
        {too_fast, Obstacle::frequency},
        {monitor.phase_hunts(), Obstacle::phase_hunts},
        {timing > scenario.coarse_limit(), Obstacle::still_coarse},
        {timing > locked_timing || !end.error.phase_error, Obstacle::still_fine},
    }};
    for (const auto& cause : causes) {
        if (cause.first) {
            return cause.second;
        }
    }
    return Obstacle::still_phasing;
}

Simulation::Simulation(Scenario scenario) : state_{std::make_unique<State>(std::move(scenario))} {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step() {
    state_->step();
}

bool Simulation::finished() const {
    const Seconds time = now().time + rounding;
    return time >= state_->latest_end || (time >= state_->earliest_end && state_->monitor.lock());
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

Outcome Simulation::outcome() const {
    Outcome outcome = state_->outcome;
    outcome.stages = state_->monitor.stages();
    outcome.lock = state_->monitor.lock();
    if (outcome.lock) {
        outcome.largest = state_->monitor.run()->largest;
    } else {
        outcome.obstacle = state_->obstacle();
        outcome.hunting = outcome.obstacle == Obstacle::timing_hunts || outcome.obstacle == Obstacle::phase_hunts;
        outcome.acquisitions.back().stages = outcome.stages;
    }
    outcome.delay = state_->conditions.delay;
    outcome.line_broken = !state_->conditions.tone;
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

Outcome simulate(Scenario scenario, Callback<Moment> on_step) {
    Simulation simulation{std::move(scenario)};
    while (!simulation.finished()) {
        simulation.step();
        on_step(simulation.now());
    }
    return simulation.outcome();
}

} // namespace natlock::simulation
