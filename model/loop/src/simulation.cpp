#include "model/loop/src/simulation.hpp"

#include "model/loop/src/arithmetic.hpp"

namespace natlock::loop {
namespace {

constexpr std::size_t acquisitions_kept = 8;
// Times are multiples of 20 ms in floating point; this keeps one that was typed from seeming just ahead.
constexpr Seconds rounding = 1_us;

std::unique_ptr<Synchroniser> make_system(const Scenario& scenario) {
    return scenario.is_natlock()                           ? make_natlock(scenario)
           : scenario.system == System::original_slavelock ? make_original_slavelock(scenario.start)
                                                           : make_variable_line_number(scenario.start);
}

Scenario settled(Scenario scenario) {
    scenario.burst =
        scenario.burst && (scenario.system == System::colour || scenario.system == System::variable_line_number);
    return scenario;
}

} // namespace

Simulation::Simulation(Scenario scenario)
    : scenario_{settled(std::move(scenario))}, earliest_end_{scenario_.length.value_or(scenario_.last_event() +
                                                                                       lock_hold)},
      latest_end_{scenario_.longest_length()}, conditions_{scenario_, rounding}, system_{make_system(scenario_)},
      record_{scenario_.coarse_limit(), scenario_.phase_limit()} {
    outcome_.acquisitions.reserve(acquisitions_kept);
    outcome_.acquisitions.emplace_back();
    outcome_.end.activity.offset = scenario_.start.drift;
    observe();
    outcome_.start = now().error;
}

void Simulation::step() {
    Moment& now = outcome_.end;
    const Seconds length = scenario_.mobile ? field_period : picture_period;
    now.activity = system_->step(conditions_.syncs ? std::optional{now.error} : std::nullopt, conditions_);
    now.activity.offset += conditions_.doppler;
    path_ -= length * conditions_.doppler.value();
    now.time = length * static_cast<double>(++steps_);
    if (conditions_.until && *conditions_.until <= now.time + rounding) {
        conditions_ = Conditions{scenario_, now.time + rounding};
    }
    observe();
    keep_account(length);
}

void Simulation::observe() {
    Observation error = system_->error();
    error.timing_error += path_ + conditions_.cut_timing;
    *error.phase_error += subcarrier_phase(path_) + conditions_.cut_phase;
    error = conditions_.other_picture.value_or(error);
    outcome_.end.error = {shorter_way(error.timing_error, conditions_.burst),
                          conditions_.burst ? std::optional{shorter_way(*error.phase_error)} : std::nullopt};
    record_.add(now().time, now().error);
}

void Simulation::keep_account(Seconds length) {
    const Activity& activity = now().activity;
    outcome_.received[index_of(activity.received)] += length;
    outcome_.non_standard += activity.non_standard ? length : 0_s;
    if (activity.at_end_of_range && !outcome_.end_of_range) {
        outcome_.end_of_range = now().time;
    }

    std::vector<Acquisition>& acquisitions = outcome_.acquisitions;
    const std::optional<Seconds> lock = record_.lock();
    if (lock && !acquisitions.back().lock) {
        acquisitions.back().stages = record_.stages();
        acquisitions.back().lock = lock;
    } else if (!lock && acquisitions.back().lock) {
        acquisitions.back().lost = now().time;
        ++outcome_.locks_lost;
        acquisitions.resize(std::min(acquisitions.size() + 1, acquisitions_kept));
        acquisitions.back() = {};
        acquisitions.back().start = now().time;
        last_fast_ = 0;
    }
    if (is_fast(activity.sent)) {
        if (timing_sense(activity.sent) == -last_fast_) {
            ++acquisitions.back().overruns;
            ++outcome_.overruns;
        }
        last_fast_ = timing_sense(activity.sent);
    }
}

bool Simulation::finished() const {
    const Seconds time = now().time + rounding;
    return time >= latest_end_ || (time >= earliest_end_ && record_.lock());
}

Outcome Simulation::outcome() const {
    Outcome outcome = outcome_;
    outcome.stages = record_.stages();
    outcome.lock = record_.lock();
    if (outcome.lock) {
        outcome.largest = record_.largest();
    } else {
        outcome.obstacle = obstacle();
        outcome.hunting = outcome.obstacle == Obstacle::timing_hunts || outcome.obstacle == Obstacle::phase_hunts;
        outcome.acquisitions.back().stages = outcome.stages;
    }
    outcome.loop_delay = system_->loop_delay();
    outcome.pre_alignment = system_->pre_alignment();
    return outcome;
}

Obstacle Simulation::obstacle() const {
    const Moment& end = now();
    const Stages stages = record_.stages();
    const Seconds timing = abs(end.error.timing_error);
    // The most that steps can follow: one in every picture, or two in every field.
    const Seconds largest_step =
        end.error.phase_error ? subcarrier_time(PhaseShifter::step()) * (scenario_.mobile ? 4 : 1) : DriveUnit::step();
    const bool tunable = !scenario_.rubidium && !end.activity.at_end_of_range;
    const bool too_fast =
        scenario_.is_natlock() && !tunable && abs(end.activity.offset) > FrequencyOffset{largest_step / picture_period};
    // Timing steps that cannot keep up never pause, so the oscillator is never trimmed.
    const bool outrun =
        scenario_.is_natlock() && abs(end.activity.offset) > FrequencyOffset{DriveUnit::step() / picture_period};
    const std::array<std::pair<bool, Obstacle>, 12> causes{{
        {stages.within.has_value(), Obstacle::not_held},
        {!conditions_.syncs, Obstacle::no_syncs},
        {conditions_.other_picture.has_value(), Obstacle::cut_away},
        {conditions_.manual != DriveUnit::Switch::remote, Obstacle::manual},
        {!conditions_.tone || end.activity.received == Command::no_tone, Obstacle::no_tone},
        {scenario_.mode == Mode::colour_phasing && timing > locked_timing, Obstacle::timed_by_cable},
        {outrun, Obstacle::frequency},
        {record_.timing_hunts(), Obstacle::timing_hunts},
        {too_fast, Obstacle::frequency},
        {record_.phase_hunts(), Obstacle::phase_hunts},
        {timing > scenario_.coarse_limit(), Obstacle::still_coarse},
        {timing > locked_timing || !end.error.phase_error, Obstacle::still_fine},
    }};
    for (const auto& cause : causes) {
        if (cause.first) {
            return cause.second;
        }
    }
    return Obstacle::still_phasing;
}

Outcome simulate(Scenario scenario, Callback<Moment> on_step) {
    Simulation simulation{std::move(scenario)};
    while (!simulation.finished()) {
        simulation.step();
        on_step(simulation.now());
    }
    return simulation.outcome();
}

} // namespace natlock::loop
