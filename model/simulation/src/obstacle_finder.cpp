#include "obstacle_finder.hpp"

#include <algorithm>

namespace natlock::simulation {
namespace {

// Long beside a dropout, and short beside the time that lock must hold.
constexpr Seconds tone_memory = 5_s;
// An ordinary lock passes through its limits a few times at most between two trims of the oscillator.
constexpr int lapses_to_be_unsteady = 8;
// Of the phase shifter's limit. A slower phase moves too little in a picture for a timing step to matter.
constexpr double least_share_to_lag = 0.25;

} // namespace

void ObstacleFinder::add(const Moment& moment, Seconds length, bool within) {
    const double fade = length / tone_memory;
    lately_ += (1 - lately_) * fade;
    // Flushed to zero, as arithmetic on subnormal numbers is slow.
    without_tone_ = moment.activity.received == Command::no_tone ? without_tone_ + (1 - without_tone_) * fade
                    : without_tone_ > fade * fade                ? without_tone_ * (1 - fade)
                                                                 : 0;

    const FrequencyOffset offset = abs(moment.activity.offset);
    if (!least_offset_ || offset < *least_offset_ - OscillatorCorrection::step() / 2) {
        least_offset_ = offset;
        lapses_ = 0;
    }
    if (within_ && !within) {
        lapses_ = std::min(lapses_ + 1, lapses_to_be_unsteady);
        last_lapse_ = moment.time;
    }
    within_ = within;
}

void ObstacleFinder::forget_lapses() {
    lapses_ = 0;
    least_offset_.reset();
}

Obstacle ObstacleFinder::obstacle(const Scenario& scenario, const Conditions& conditions, const LockMonitor& monitor,
                                  const Outcome& outcome) const {
    const Moment& end = outcome.end;
    const Seconds timing = abs(end.error.timing_error);
    const FrequencyOffset offset = abs(end.activity.offset);
    const bool burst = conditions.burst;
    const FrequencyOffset untuned = abs(scenario.start.drift + conditions.doppler()) - outcome.tuning_range;
    const bool too_fast = scenario.is_natlock() && untuned > scenario.steps_limit(burst);
    // Timing steps that cannot keep up never pause, so the classic controller never trims the oscillator.
    const bool stays_untuned = scenario.controller == ControllerKind::classic || outcome.end_of_range;
    const bool outrun = scenario.is_natlock() && stays_untuned && offset > scenario.steps_limit(false);
    const bool unsteady = lapses_ == lapses_to_be_unsteady && end.time - last_lapse_ <= lock_hold;
    const bool lags = scenario.is_natlock() && burst && outcome.stages.timed &&
                      offset > scenario.phase_shifter_limit() * least_share_to_lag;
    const std::initializer_list<std::pair<bool, Obstacle>> causes{
        {!conditions.syncs, Obstacle::no_syncs},
        {conditions.cut_away != nullptr, Obstacle::cut_away},
        {outcome.stages.within && !unsteady && !too_fast, Obstacle::not_held},
        {conditions.manual != DriveUnit::Switch::remote || conditions.reset, Obstacle::manual},
        {outcome.runs_free, Obstacle::no_tone},
        {scenario.mode == Mode::colour_phasing && timing > locked_timing, Obstacle::timed_by_cable},
        {outcome.delay_too_long, Obstacle::delay},
        {outrun, Obstacle::frequency},
        {monitor.timing_hunts(), Obstacle::timing_hunts},
        {too_fast, Obstacle::frequency},
        {monitor.phase_hunts(), Obstacle::phase_hunts},
        {unsteady, lags ? Obstacle::phase_lags : Obstacle::unsteady},
        {timing > scenario.coarse_limit(), Obstacle::still_coarse},
        {timing > locked_timing || !burst, Obstacle::still_fine},
    };
    for (const auto& [found, cause] : causes) {
        if (found) {
            return cause;
        }
    }
    return Obstacle::still_phasing;
}

} // namespace natlock::simulation
