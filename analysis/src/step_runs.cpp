#include "step_runs.hpp"

#include <algorithm>
#include <cmath>

namespace natlock::analysis {
namespace {

/// No source in lock needs so many steps without a rest.
constexpr std::int64_t longest_run = 8;
/// With more pulses of delay than this, a comparator that does not allow for it cannot hold lock.
constexpr double greatest_delay = 2;
/// In steps: how far the drift that a few runs show may be out, over the pulses that matter.
constexpr double drift_error = 0.12;

} // namespace

void StepRuns::hold_up(std::int64_t pulses) {
    held_up_ = (unbroken_ > 0 ? 0 : held_up_) + pulses;
    unbroken_ = 0;
}

void StepRuns::rest(std::int64_t pulses) {
    latest_.rest += pulses;
    unbroken_ = 0;
    held_up_ = 0;
}

Excursion StepRuns::step(int sense, std::int64_t count) {
    if (sense != latest_.sense || latest_.rest > 0) {
        std::rotate(earlier_.begin(), earlier_.begin() + 1, earlier_.end());
        earlier_.back() = latest_;
        latest_ = {sense};
        unbroken_ = 0;
    }
    latest_.steps += count;
    unbroken_ += count;

    // The last few runs show the loop's delay, which lengthens every run and rest, and the drift, which undoes part
    // of each step.
    double delays = 0;
    double runs = 0;
    double net_steps = 0;
    double pulses = 1;
    for (const Run& run : earlier_) {
        if (run.steps > 0 && run.steps <= longest_run) {
            delays += static_cast<double>(std::min(run.steps, run.rest > 0 ? run.rest : run.steps) - 1);
            ++runs;
            net_steps += static_cast<double>(run.sense * sense * run.steps);
            pulses += static_cast<double>(run.steps + run.rest);
        }
    }
    const double delay = std::min(runs > 0 ? std::round(delays / runs) : 1, greatest_delay);
    // A drift that the steps can barely follow makes every run long.
    const Run& last = earlier_.back();
    const bool sustained = last.sense == sense && last.steps > longest_run / 2 && last.rest > 0 && last.rest <= 2 &&
                           latest_.steps <= 2 * last.steps + 2;
    const double drift =
        sustained ? static_cast<double>(last.steps) / static_cast<double>(last.steps + last.rest) : net_steps / pulses;
    const auto steps = static_cast<double>(unbroken_);

    // What is left of this run took out the error beyond the dead space, to within half a step. Steps already on their
    // way are allowed for generously, because this is to be certain.
    if (sustained && latest_.steps > longest_run) {
        return Excursion::doubtful;
    }
    if (latest_.steps > longest_run ||
        (unbroken_ > shortest_telling_ && (steps - 1.5 * delay - 0.5) * (1 - drift) > 1)) {
        return Excursion::outside;
    }
    // In steps beyond the dead space: the most that this run can have taken out, and the most that drift can have put
    // in. A run that is longer than the drift explains had some other cause.
    const double taken_out = (steps - (runs > 0 ? delay : 0)) * (1 - drift);
    const double put_in = (delay + 1 + static_cast<double>(held_up_)) * std::abs(drift);
    // A controller that brings the timing to the middle of its limits may take a step more than the shortest run.
    const bool centring = shortest_telling_ > 2 && unbroken_ == shortest_telling_ && held_up_ == 0;
    const bool unexplained =
        unbroken_ >= shortest_telling_ && !centring && taken_out - (1 - drift) > put_in + drift_error;
    const bool overshoots = delay >= greatest_delay && unbroken_ >= shortest_telling_ && shortest_telling_ == 2;
    return overshoots || (taken_out > 1 - drift_error && unbroken_ > 1 && (put_in > 1 - drift_error || unexplained))
               ? Excursion::doubtful
               : Excursion::within;
}

} // namespace natlock::analysis
