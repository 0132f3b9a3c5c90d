#include "predictor.hpp"

namespace natlock::loop {
namespace {

// A steeper slope is a cut, or Fast seen a picture early or late: no oscillator in the system is so far out.
constexpr FrequencyOffset steepest_slope = 2_ppm;

/// What was seen `age` pictures ago, less the model's state `lag` pictures before that.
Observation residual(const CommandLog& history, int age, int lag) {
    const Observation& seen = *history[age].seen;
    const CommandLog::Entry& model = history[age + lag];
    return {seen.timing_error - model.timing, seen.phase_error.value_or(0_deg) - model.phase};
}

} // namespace

void Predictor::measure_drift(const CommandLog& history, int lag) {
    // An even baseline spans whole cycles of trimming, whatever the lag.
    for (const int baseline : {4, 6, 2}) {
        if (!history[baseline].seen) {
            continue;
        }
        const Observation now = residual(history, 0, lag);
        const Observation then = residual(history, baseline, lag);
        const Seconds time = picture_period * baseline;
        const Seconds expected = -time * drift().value();
        // The burst shows drift far more finely than the syncs, and Fast does not move it.
        const Seconds surprise =
            history[0].seen->phase_error
                ? subcarrier_time(shorter_way(*now.phase_error - *then.phase_error - subcarrier_phase(expected)))
                : shorter_way(now.timing_error - then.timing_error - expected, false);
        const FrequencyOffset slope = drift() - FrequencyOffset{surprise / time};
        if (abs(slope) < steepest_slope) {
            slopes_.add(slope);
        }
        return;
    }
}

std::optional<Prediction> Predictor::predict(const CommandLog& history, int lag) const {
    const CommandLog::Entry& model = history[0];
    const FrequencyOffset offset = drift() + model.offset;
    RunningMedian<Seconds, span> timings;
    RunningMedian<Degrees, span> phases;
    std::optional<Observation> newest;
    bool burst = false;
    for (int age = 0; age < span; ++age) {
        if (!history[age].seen) {
            continue;
        }
        // Carried forward to the end of the picture in which the command will act.
        const Seconds gained = picture_period * (drift().value() * (age + lag) + offset.value());
        const Observation rest = residual(history, age, lag);
        const Seconds timing = model.timing + rest.timing_error - gained;
        const Degrees phase = model.phase + *rest.phase_error - subcarrier_phase(gained);
        if (!newest) {
            newest = {timing, phase};
            burst = history[age].seen->phase_error.has_value();
        }
        // Differences from the newest are ranked, so that it does not matter where the errors wrap.
        timings.add(wrapped(timing - newest->timing_error, sequence_period(burst)));
        phases.add(wrapped(phase - *newest->phase_error, 360_deg));
    }
    if (!newest) {
        return std::nullopt;
    }
    return Prediction{shorter_way(newest->timing_error + timings.median(), burst),
                      burst ? std::optional{shorter_way(*newest->phase_error + phases.median())} : std::nullopt,
                      offset};
}

} // namespace natlock::loop
