#include "predictor.hpp"

namespace natlock::loop {
namespace {

// A steeper slope is a cut, or Fast seen a picture early or late: no oscillator in the system is so far out.
constexpr FrequencyOffset steepest_slope = 2_ppm;
// One train gives about ten votes, so it takes three lost trains in a row to overturn a firm belief.
constexpr int most_votes = 25;

/// What was seen `age` pictures ago, without the steps that had been sent `lag` pictures before that.
Observation unstepped(const CommandLog& history, int age, int lag) {
    const Observation& seen = *history[age].seen;
    const CommandLog::Entry& model = history[age + lag];
    return {seen.timing_error + model.advanced, seen.phase_error.value_or(0_deg) + model.turned};
}

/// The burst shows a movement far more finely than the syncs, and Fast does not move it. But it cannot count whole
/// cycles, so a forecast that is out by one would seem right for ever. The syncs count them, unless they have jumped.
Seconds refined(Seconds by_syncs, Degrees by_burst, Seconds time) {
    const Seconds roughly = abs(by_syncs) < 2 * time * steepest_slope.value() ? by_syncs : 0_s;
    return roughly + subcarrier_time(shorter_way(by_burst - subcarrier_phase(roughly)));
}

} // namespace

void Predictor::measure_drift(const CommandLog& history, int lag) {
    // An even baseline spans whole cycles of trimming, whatever the lag. The last is for a quick start.
    for (const int baseline : {usual_baseline, 6, 2, 1}) {
        if (!history[baseline].seen || (baseline == 1 && tuned_.full())) {
            continue;
        }
        const Observation now = unstepped(history, 0, lag);
        const Observation then = unstepped(history, baseline, lag);
        const Seconds time = picture_period * baseline;
        const FrequencyOffset trimmed{(history[lag].gained - history[lag + baseline].gained) / time};
        const FrequencyOffset forecast = drift() + (tunable() ? trimmed : 0_ppb);
        const Seconds expected = -time * forecast.value();
        const Seconds by_syncs = shorter_way(now.timing_error - then.timing_error - expected, false);
        const Seconds surprise =
            history[0].seen->phase_error
                ? refined(by_syncs, *now.phase_error - *then.phase_error - subcarrier_phase(expected), time)
                : by_syncs;
        const FrequencyOffset slope = forecast - FrequencyOffset{surprise / time};
        if (abs(slope) < steepest_slope) {
            add_slope(slope, trimmed);
        }
        return;
    }
}

void Predictor::add_slope(FrequencyOffset measured, FrequencyOffset trimmed) {
    const FrequencyOffset tuned_miss = abs(measured - trimmed - tuned_.median());
    const FrequencyOffset untuned_miss = abs(measured - untuned_.median());
    const auto [less, more] = std::minmax(tuned_miss, untuned_miss);
    if (more > 2 * less + OscillatorCorrection::step() / 3) {
        votes_ = std::clamp(votes_ + (tuned_miss < untuned_miss ? 1 : -1), -most_votes, most_votes);
    }
    tuned_.add(measured - trimmed);
    untuned_.add(measured);
}

std::optional<Prediction> Predictor::predict(const CommandLog& history, int lag, int pictures) const {
    const CommandLog::Entry& model = history[0];
    const FrequencyOffset offset = this->offset(model);
    RunningMedian<Seconds, span> timings;
    RunningMedian<Degrees, span> phases;
    std::optional<Observation> newest;
    bool burst = false;
    for (int age = 0; age < span && (!newest || age < pictures); ++age) {
        if (!history[age].seen) {
            continue;
        }
        // Carried forward to the end of the picture in which the command will act.
        const Seconds gained = picture_period * (drift().value() * (age + lag) + offset.value()) +
                               (tunable() ? model.gained - history[age + lag].gained : 0_s);
        const Observation rest = unstepped(history, age, lag);
        const Seconds timing = rest.timing_error - model.advanced - gained;
        const Degrees phase = *rest.phase_error - model.turned - subcarrier_phase(gained);
        if (!newest) {
            newest = {timing, phase};
            burst = history[age].seen->phase_error.has_value();
        }
        // Differences from the newest are ranked, so that it does not matter where the errors wrap.
        timings.add(wrapped(timing - newest->timing_error, sequence_period(burst)));
        phases.add(wrapped(phase - *newest->phase_error, 360_deg));
    }
    if (!newest || tuned_.empty()) {
        return std::nullopt;
    }
    return Prediction{shorter_way(newest->timing_error + timings.median(), burst),
                      burst ? std::optional{shorter_way(*newest->phase_error + phases.median())} : std::nullopt,
                      offset};
}

} // namespace natlock::loop
