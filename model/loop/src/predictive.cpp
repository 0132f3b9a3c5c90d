#include "predictive.hpp"

namespace natlock::loop {
namespace {

// After a longer gap, or a change between colour and monochrome, measuring starts again.
constexpr int longest_gap = 12;

// While Fast runs, each picture of error in the delay is 7 µs of error in the forecast. So it stops well short, and
// when the source has come to rest a burst of the exact length does the rest. The shortest burst, 20 ms, is long
// enough to be decoded on a noisy line.
constexpr Seconds run_from = 100_us;
constexpr Seconds run_to = 45_us;
constexpr Seconds shortest_burst = picture_period / 2;

// A run of fine steps starts here and ends within half a step of zero. So it has at least two steps, and makes exactly
// one train even if the source misses one.
constexpr Seconds step_from = 40_ns;
// Just over half a step, so that one step is never followed by its opposite.
constexpr Degrees colour_from = 0.85_deg;
// Each run of fine steps trims the oscillator too, which keeps it within one step without further help.
constexpr FrequencyOffset trim_from = 1.25 * OscillatorCorrection::step();
// Without a burst, drift is measured less finely and matters less.
constexpr FrequencyOffset monochrome_trim_from = 30_ppb;

Command fast_for(Seconds timing) {
    return correction_for(timing, shortest_burst * DriveUnit::fast_rate(Command::fast_advance) * 1.01,
                          Command::fast_advance);
}

} // namespace

Decision PredictiveController::next(const std::optional<Observation>& picture) {
    if (picture) {
        take(*picture);
    }
    meter_.audit(history_);
    move_wanted_ = move_wanted_ || meter_.miscounted();

    Decision decision{Command::normal, edge_};
    if (predictor_.ready() && since(last_seen_) <= LockMonitor::most_missing) {
        if (const std::optional<Prediction> error = predictor_.predict(history_, meter_.lag())) {
            decision = meter_.answering() ? steer(*error) : probe(*error);
        }
    }
    if (move_wanted_ && !is_fast(decision.command)) {
        decision = move_edges();
    }
    if (is_fast(decision.command)) {
        last_fast_ = history_.now();
    } else {
        burst_left_.reset();
    }
    if (is_correction(decision.command)) {
        last_correction_ = history_.now();
    }
    history_.send(decision);
    return decision;
}

void PredictiveController::take(const Observation& picture) {
    const int gap = static_cast<int>(std::min<PictureCount>(since(last_seen_), longest_gap + 1));
    const bool follows =
        gap <= longest_gap && history_[gap].seen->phase_error.has_value() == picture.phase_error.has_value();
    if (!follows) {
        history_.forget_pictures();
        predictor_ = {};
    }
    history_.see(picture);
    last_seen_ = history_.now();
    if (follows) {
        meter_.watch(history_, gap, predictor_.drift());
    }
    predictor_.measure_drift(history_, meter_.lag());
}

/// Two pictures of whatever is needed, and then nothing until the source answers or the longest delay has passed.
/// A source that is already in lock stays there.
Decision PredictiveController::probe(const Prediction& error) {
    if (is_correction(last()) && !is_correction(history_[2].sent)) {
        return {last(), edge_};
    }
    if (since(last_correction_) <= longest_lag) {
        return {Command::normal, edge_};
    }
    return {by_precedence(fast_for(error.timing), by_precedence(trim(error), step(error))), edge_};
}

Decision PredictiveController::steer(const Prediction& error) {
    if (const std::optional<Decision> decision = steer_coarsely(error)) {
        return *decision;
    }
    // A trim is a train of one picture, so there must be a break before it.
    if (const Command command = trim(error); is_correction(command)) {
        return {timing_sense(last()) == timing_sense(command) ? Command::normal : command, edge_};
    }
    const bool settled = since(last_fast_) > meter_.lag() + Predictor::span;
    return {settled && !is_fast(fast_for(error.timing)) ? step(error) : Command::normal, edge_};
}

std::optional<Decision> PredictiveController::steer_coarsely(const Prediction& error) {
    if (is_fast(last())) {
        const bool more = burst_left_ ? --*burst_left_ > 0 : error.timing * timing_sense(last()) > run_to;
        return Decision{more ? last() : Command::normal, edge_};
    }
    const Command fast = fast_for(error.timing);
    if (!is_fast(fast) || since(last_fast_) <= meter_.lag() + Predictor::span) {
        return std::nullopt;
    }
    if (abs(error.timing) > run_from) {
        return Decision{fast, edge_};
    }
    if (is_correction(trim(error)) || is_correction(last())) {
        return std::nullopt;
    }
    // The burst ends on the usual edge, and starts wherever its length requires.
    const Seconds length = error.timing / DriveUnit::fast_rate(fast) - edge_;
    const double pictures = std::ceil(length / picture_period);
    burst_left_ = static_cast<int>(pictures);
    return Decision{fast, picture_period * pictures - length};
}

Command PredictiveController::trim(const Prediction& error) const {
    // A run of fine steps is itself a train. If the trim to undo it broke the run, the two would take turns for ever.
    const FrequencyOffset limit = (error.phase ? trim_from : monochrome_trim_from) * (stepping(error) ? 3 : 1);
    const Command command = correction_for(-error.offset, limit, Command::advance);
    const bool useless = history_.tuned_to_the_end() && history_[0].offset.value() * timing_sense(command) > 0;
    return useless ? Command::normal : command;
}

bool PredictiveController::stepping(const Prediction& error) const {
    return error.timing * fine_sense(last()) > DriveUnit::step() / 2;
}

Command PredictiveController::step(const Prediction& error) const {
    const Command timing = stepping(error) ? last() : correction_for(error.timing, step_from, Command::advance);
    const bool colour = error.phase && abs(error.offset) < colour_pull_in;
    return by_precedence(timing,
                         colour ? correction_for(*error.phase, colour_from, Command::colour_advance) : Command::normal);
}

/// A command whose edge reaches the source close to its picture pulse may be counted twice or not at all. When that
/// is seen to happen, no more steps are risked until the edges have moved by half a picture, which needs a pause.
Decision PredictiveController::move_edges() {
    if (!is_correction(last())) {
        edge_ = field_period - edge_;
        move_wanted_ = false;
        meter_.excuse(history_);
    }
    return {Command::normal, edge_};
}

std::optional<Seconds> PredictiveController::loop_delay() const {
    if (!meter_.answering()) {
        return std::nullopt;
    }
    return std::max(picture_period * (meter_.lag() + 0.5) - edge_, 0_s);
}

} // namespace natlock::loop
