#include "predictive.hpp"

namespace natlock::loop {
namespace {

// After a longer gap, or a change between colour and monochrome, measuring starts again.
constexpr int longest_gap = 12;
// Steps that go on seeming to be missing for more pictures than this are trims, seen with a lag that is one out.
constexpr int longest_missing = 25;

// While Fast runs, each picture of error in the delay is 7 µs of error in the forecast. So it stops well short, and
// when the source has come to rest a burst of the exact length does the rest. The shortest burst, 20 ms, is long
// enough to be decoded on a noisy line.
constexpr Seconds run_from = 100_us;
constexpr Seconds run_to = 45_us;
constexpr Seconds shortest_burst = picture_period / 2;
// In a room, echoes can hide every short tone. So a burst that is repeated overshoots, and a long one comes back.
constexpr Seconds overshoot = 4 * picture_period;

// A run of fine steps starts here. It has at least three, so it makes a train even if the source misses some.
constexpr Seconds step_from = 40_ns;
// Just over half a step, so that one step is never followed by its opposite.
constexpr Degrees colour_from = 0.85_deg;
// Likewise. Keeping to the nearest setting makes the lock last longest when commands are lost.
constexpr FrequencyOffset trim_from = 0.6 * OscillatorCorrection::step();
// Without a burst, drift is measured less finely and matters less.
constexpr FrequencyOffset monochrome_trim_from = 30_ppb;
// Steps alone keep lock with this much more.
constexpr FrequencyOffset tolerable_offset = 10_ppb;
constexpr FrequencyOffset monochrome_tolerable_offset = 90_ppb;
// Echoes can also hide trims, or the breaks between them. After this many failures both are made longer, in pictures.
constexpr int most_failed_trims = 2;
constexpr int slow_trim_length = 2;

/// The pictures from one probe to the next: 16 to 46, in an order such that three probes fit only one delay.
unsigned probe_interval(unsigned count) {
    constexpr unsigned choices = 16;
    return choices + 2 * (count * (2 * (count / choices) + 1) % choices);
}

Command fast_for(Seconds timing) {
    return correction_for(timing, shortest_burst * DriveUnit::fast_rate(Command::fast_advance) * 1.01,
                          Command::fast_advance);
}

/// Whether an unbroken run of fine steps would put the timing right before trims could put the oscillator right.
bool steps_are_sooner(const Prediction& error) {
    const FrequencyOffset helping = error.timing > 0_s ? error.offset : -error.offset;
    const Seconds trimming = 2 * picture_period * (abs(error.offset) / OscillatorCorrection::step());
    return abs(error.timing) > step_from &&
           abs(error.timing) < trimming * (DriveUnit::step() / picture_period + helping.value());
}

} // namespace

Decision PredictiveController::next(const std::optional<Observation>& picture) {
    if (picture) {
        take(*picture);
    }
    const bool was_answering = meter_.answering();
    meter_.audit(history_);
    if (was_answering && !(meter_.answering() && predictor_.tunable()) && failed_trims_ < most_failed_trims &&
        trims_due()) {
        ++failed_trims_;
    }
    move_wanted_ = move_wanted_ || meter_.miscounted();

    Decision decision{Command::normal, edge_};
    if (since(last_seen_) <= LockMonitor::most_missing) {
        // A short delay has little room to vary, and there it matters more to follow a change of drift at once.
        const int pictures = meter_.step_missing(history_) ? Predictor::span : 2 * meter_.lag() + 1;
        if (const std::optional<Prediction> error = predictor_.predict(history_, meter_.lag(), pictures)) {
            decision = meter_.answering() ? steer(*error) : Decision{probe(*error), edge_};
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
    if (meter_.answering()) {
        probes_ = 0;
    } else {
        predictor_.doubt_untunable();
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
        predictor_.restart();
    }
    history_.see(picture);
    last_seen_ = history_.now();
    if (follows) {
        meter_.watch(history_, gap, predictor_.offset(history_[meter_.lag() + 1]));
    }
    // A step that has not come would be taken for drift.
    const bool missing = meter_.step_missing(history_);
    last_complete_ = missing ? last_complete_ : history_.now();
    if (!missing || since(last_complete_) > longest_missing) {
        predictor_.measure_drift(history_, meter_.lag());
    }
}

/// A pair of steps now and then, until the source answers. A source that is already in lock stays there.
Command PredictiveController::probe(const Prediction& error) {
    if (is_correction(last()) && !is_correction(history_[probe_length].sent) && probes_ > 0) {
        return last();
    }
    const bool slipping = error.phase && abs(error.offset) >= colour_pull_in;
    const Command wanted = slipping ? (error.timing > 0_s ? Command::advance : Command::retard) : step(error);
    if (history_.now() < next_probe_ || is_correction(last()) || !is_correction(wanted)) {
        return Command::normal;
    }
    // Probes undo each other, so they leave the source and its oscillator as they were, however late they arrive.
    const bool same_kind = (colour_sense(wanted) == 0) == (colour_sense(last_probe_) == 0);
    const bool undo = probes_ > 0 && since(next_probe_) <= longest_lag && (same_kind || probes_ % 2 == 1);
    last_probe_ = undo ? inverted(last_probe_) : wanted;
    next_probe_ = history_.now() + probe_interval(probes_++);
    return last_probe_;
}

Decision PredictiveController::steer(const Prediction& error) {
    if (const std::optional<Decision> decision = steer_coarsely(error)) {
        return *decision;
    }
    const bool settled = since(last_fast_) > meter_.lag() + Predictor::span;
    const Command stepped = settled && !is_fast(fast_for(error.timing)) ? step(error) : Command::normal;
    // A trim is a train, so there must be a break before it.
    if (const Command command = trim(error); is_correction(command)) {
        const Command in_break = colour_sense(stepped) != 0 ? stepped : Command::normal;
        const auto in_train = [&](int age) { return timing_sense(history_[age].sent) == timing_sense(command); };
        const bool slowly = failed_trims_ == most_failed_trims && abs(error.offset) > tolerable_offset;
        return {in_train(slowly ? slow_trim_length : 1) ? in_break : command, edge_};
    }
    return {stepped, edge_};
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
    const Seconds needed = error.timing / DriveUnit::fast_rate(fast);
    const bool repeated = needed < overshoot / 2 && abs(error.timing - last_burst_) < abs(error.timing) / 4;
    last_burst_ = error.timing;
    const Seconds length = needed + (repeated ? overshoot : 0_s) - edge_;
    const double pictures = std::ceil(length / picture_period);
    burst_left_ = static_cast<int>(pictures);
    return Decision{fast, picture_period * pictures - length};
}

Command PredictiveController::trim(const Prediction& error) const {
    if (!predictor_.tunable() || (!error.phase && steps_are_sooner(error))) {
        return Command::normal;
    }
    FrequencyOffset limit = error.phase ? trim_from : monochrome_trim_from;
    // A trim is a fine step too. If that would take the timing out of its dead space, it waits as long as it can.
    const Seconds after_step = (error.offset < 0_ppb ? error.timing : -error.timing) - DriveUnit::step();
    if (after_step < -step_from) {
        limit += error.phase ? tolerable_offset : monochrome_tolerable_offset;
    }
    // A run of fine steps is itself a train. If the trim to undo it broke the run, the two would take turns for ever.
    return correction_for(-error.offset, limit * (stepping(error) ? 3 : 1), Command::advance);
}

/// Whether several trims should just have reached the source.
bool PredictiveController::trims_due() const {
    const int lag = meter_.lag();
    return abs(history_[lag].offset - history_[lag + Predictor::span].offset) > 2.5 * OscillatorCorrection::step();
}

/// A run goes a step past zero, for the trim that undoes its train. With no oscillator to trim, steps go singly, and so
/// leave the most pictures for colour steps.
bool PredictiveController::stepping(const Prediction& error) const {
    const bool in_run = error.phase && fine_sense(last()) != 0 && history_[2].sent == last();
    return predictor_.tunable() && error.timing * fine_sense(last()) > DriveUnit::step() * (in_run ? -0.5 : 0.5);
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

} // namespace natlock::loop
