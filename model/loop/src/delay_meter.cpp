#include "delay_meter.hpp"

#include <algorithm>

namespace natlock::loop {
namespace {

// More than any run of fine steps between two pictures that are compared.
constexpr Seconds least_fast_movement = 300_ns;
// After more commands than this have brought nothing, the line is taken to be broken.
constexpr int most_unanswered = 8;

// An answer adds 1 to the score of each lag that it fits, and less to their neighbours, as it may be a picture out.
constexpr float score_decay = 0.6F;
constexpr float neighbour_score = 0.7F;
// Three answers in a row reach this; a neighbour never does.
constexpr float proven_score = 1.9F;
// Five in a row. Answers that come too late go on for ever, and three of them would fit a lag by chance.
constexpr float well_proven_score = 2.3F;
// Commands that repeat fit many lags. This lead needs an answer that fits just one, and is more than jitter can give.
constexpr float clear_lead = 0.8F;
// Among equal scores, the lag nearest to the present one wins.
constexpr float penalty_per_picture = 0.001F;

} // namespace

void DelayMeter::watch(const CommandLog& history, int gap, FrequencyOffset offset) {
    const Observation& now = *history[0].seen;
    const Observation& before = *history[gap].seen;
    const Seconds gained = picture_period * gap * offset.value();
    const Degrees turned =
        now.phase_error ? shorter_way(*before.phase_error - *now.phase_error - subcarrier_phase(gained)) : 0_deg;
    // What the burst has done beyond the forecast, the oscillator has done to the syncs too.
    const Seconds moved = shorter_way(before.timing_error - now.timing_error, false) - gained - subcarrier_time(turned);

    const Degrees stepped = abs(offset) < colour_pull_in ? turned : 0_deg;
    Command answer = correction_for(moved, least_fast_movement, Command::fast_advance);
    if (is_fast(answer)) {
        excuse(history);
    } else {
        answer = by_precedence(correction_for(moved, DriveUnit::step() / 2, Command::advance),
                               correction_for(stepped, PhaseShifter::step() / 2, Command::colour_advance));
        if (is_correction(answer)) {
            steps_ += std::llrint(moved / DriveUnit::step()) + std::llrint(stepped / PhaseShifter::step());
        }
    }
    if (is_correction(answer)) {
        unanswered_ = 0;
        // One train of a trim is like the next, so only the first is timed.
        if (answer != last_answers_[0] && answer != last_answers_[1]) {
            time_answer(history, answer);
        }
    } else if (is_correction(history[lag_ + 1].sent) && abs(stepped) < PhaseShifter::step() / 8) {
        // Any more, and it may be a step against a change of drift.
        missing_until_ = history.now() + usual_baseline;
    }
    last_answers_ = {answer, last_answers_[0]};
}

void DelayMeter::time_answer(const CommandLog& history, Command answer) {
    const auto sent = [&](int lag) { return lag >= 0 && history[lag + 1].sent == answer; };
    const auto began = [&](int lag) { return sent(lag) && !sent(lag + 1) && !sent(lag + 2); };
    // What was never asked for is a misread tone, a cut or a late report, and says nothing of the delay.
    int newest = 0;
    while (!sent(newest)) {
        if (++newest > longest_lag) {
            return;
        }
    }
    const bool fits = delay_ && (sent(lag_ - 1) || sent(lag_) || sent(lag_ + 1));
    const bool answered = answering_;
    answering_ = answering_ || fits;
    misses_ = fits ? 0 : std::min(misses_ + 1, 2 * most_misses);
    std::ranges::for_each(scores_, [](float& score) { score *= score_decay; });
    for (int lag = 0; lag <= longest_lag; ++lag) {
        if (began(lag)) {
            for (int near = std::max(lag - 1, 0); near <= std::min(lag + 1, longest_lag); ++near) {
                scores_[static_cast<std::size_t>(near)] += near == lag ? 1 : neighbour_score;
            }
        }
    }
    if (!unrivalled_ || !began(lag_)) {
        choose_lag(corrections_ <= probe_length);
    }
    if (answering_ && began(lag_)) {
        delay_ = std::max(picture_period * (lag_ + 0.5) - history[lag_ + 1].after, 0_s);
    }
    if (answering_ && !answered) {
        excuse(history);
    }
}

/// The first probe of all can be mistaken for no other, so one answer to it is enough.
void DelayMeter::choose_lag(bool first) {
    const auto score = [&](int lag) { return scores_[static_cast<std::size_t>(lag)]; };
    const auto merit = [&](int lag) {
        const int distance = std::abs(lag - lag_);
        return score(lag) - penalty_per_picture * static_cast<float>(distance) -
               (delay_ && distance > 1 ? clear_lead : 0);
    };
    int best = lag_;
    for (int lag = 0; lag <= longest_lag; ++lag) {
        best = merit(lag) > merit(best) ? lag : best;
    }
    float rival = 0;
    for (int lag = 0; lag <= longest_lag; ++lag) {
        rival = std::abs(lag - best) > margin ? std::max(rival, score(lag)) : rival;
    }
    const bool clear = score(best) > rival + clear_lead;
    const bool adjacent = delay_ && std::abs(best - lag_) <= 1;
    if ((score(best) > (too_long() ? well_proven_score : proven_score) || first) && (clear || answering_)) {
        unrivalled_ = clear || (unrivalled_ && adjacent);
        answering_ = true;
        misses_ = 0;
        lag_ = best;
    } else if (misses_ >= most_misses) {
        answering_ = unrivalled_ = false;
        delay_.reset();
    } else if (adjacent) {
        lag_ = best;
    }
}

void DelayMeter::audit(const CommandLog& history) {
    const int lag = this->lag();
    corrections_ += corrections_ <= probe_length && is_correction(history[1].sent) ? 1 : 0;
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
