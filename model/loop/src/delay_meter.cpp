#include "delay_meter.hpp"

namespace natlock::loop {
namespace {

// More than any run of fine steps between two pictures that are compared.
constexpr Seconds least_fast_movement = 300_ns;
// Few enough that the Predictor has not yet taken the missing steps for drift.
constexpr int most_unanswered = 8;
constexpr double lag_smoothing = 0.5;

} // namespace

void DelayMeter::watch(const CommandLog& history, int gap, FrequencyOffset drift) {
    const Observation& now = *history[0].seen;
    const Observation& before = *history[gap].seen;
    const FrequencyOffset offset = drift + history[lag() + 1].offset;
    const Seconds gained = picture_period * gap * offset.value();
    const Degrees turned =
        now.phase_error ? shorter_way(*before.phase_error - *now.phase_error - subcarrier_phase(gained)) : 0_deg;
    // What the burst has done beyond the forecast, the oscillator has done to the syncs too.
    const Seconds moved = shorter_way(before.timing_error - now.timing_error, false) - gained - subcarrier_time(turned);

    Command answer = correction_for(moved, least_fast_movement, Command::fast_advance);
    if (is_fast(answer)) {
        excuse(history);
    } else {
        const Degrees stepped = abs(offset) < colour_pull_in ? turned : 0_deg;
        answer = by_precedence(correction_for(moved, DriveUnit::step() / 2, Command::advance),
                               correction_for(stepped, PhaseShifter::step() / 2, Command::colour_advance));
        if (is_correction(answer)) {
            steps_ += std::llrint(moved / DriveUnit::step()) + std::llrint(stepped / PhaseShifter::step());
        }
    }
    if (is_correction(answer)) {
        unanswered_ = 0;
        if (answer != last_answer_) {
            time_answer(history, answer);
        }
    }
    last_answer_ = answer;
}

void DelayMeter::time_answer(const CommandLog& history, Command answer) {
    const auto began = [&](int lag) {
        return lag >= 0 && history[lag + 1].sent == answer && history[lag + 2].sent != answer;
    };
    std::optional<int> nearest;
    for (int lag = 0; lag <= longest_lag; ++lag) {
        if (began(lag) && (!nearest || std::abs(lag - lag_) < std::abs(*nearest - lag_))) {
            nearest = lag;
        }
    }
    if (!nearest) {
        return;
    }
    if (!answering_) {
        answering_ = true;
        lag_ = *nearest;
        excuse(history);
    } else if (!began(*nearest - 2) && !began(*nearest + 2)) { // one train of a trim is like the next
        lag_ += lag_smoothing * (*nearest - lag_);
    }
}

void DelayMeter::audit(const CommandLog& history) {
    const int lag = this->lag();
    if (answering_ && is_correction(history[lag + 1].sent) && ++unanswered_ > most_unanswered) {
        answering_ = false;
    }
    // The two counts can be compared exactly only between runs of commands.
    bool quiet = history[0].seen.has_value();
    for (int age = std::max(lag + 1 - margin, 1); age <= lag + 1 + margin; ++age) {
        quiet = quiet && !is_correction(history[age].sent);
    }
    const std::int64_t excess = std::abs(steps_ - history[lag].steps);
    const bool wrong = quiet ? excess > 0 : excess > most_unanswered;
    miscounted_ = wrong && answering_ && history.now() >= audit_from_;
    if (wrong) {
        steps_ = history[lag].steps;
    }
}

} // namespace natlock::loop
