#include "model/loop/src/predictor.hpp"

#include <algorithm>
#include <span>

namespace natlock::loop {
namespace {

// A steeper slope is a cut, or Fast seen a picture early or late: no oscillator in the system is so far out.
constexpr FrequencyOffset steepest_slope = 2_ppm;

/// What was seen `age` pictures ago, less the model's state `lag` pictures before that.
Observation residual(const History& history, int age, int lag) {
    const Observation& seen = *history[age].seen;
    const History::Entry& model = history[age + lag];
    return {seen.timing_error - model.timing, seen.phase_error.value_or(0_deg) - model.phase};
}

/// The first value that has no more than half of them on either side. For so few, counting is quicker than sorting.
template <class T>
T median(std::span<const T> values) {
    for (const T value : values) {
        std::size_t below = 0;
        std::size_t above = 0;
        for (const T other : values) {
            below += other.value() < value.value() ? 1U : 0U;
            above += other.value() > value.value() ? 1U : 0U;
        }
        if (2 * std::max(below, above) <= values.size()) {
            return value;
        }
    }
    return values.front();
}

} // namespace

void Predictor::measure_drift(const History& history, int lag) {
    // An even baseline spans whole cycles of trimming, whatever the lag.
    for (const int baseline : {4, 6, 2}) {
        if (!history[baseline].seen) {
            continue;
        }
        const Observation now = residual(history, 0, lag);
        const Observation then = residual(history, baseline, lag);
        const Seconds time = picture_period * baseline;
        const Seconds expected = -time * drift_.value();
        // The burst shows drift far more finely than the syncs, and Fast does not move it.
        const Seconds surprise =
            history[0].seen->phase_error
                ? subcarrier_time(shorter_way(*now.phase_error - *then.phase_error - subcarrier_phase(expected)))
                : shorter_way(now.timing_error - then.timing_error - expected, false);
        const FrequencyOffset slope = drift_ - FrequencyOffset{surprise / time};
        if (abs(slope) < steepest_slope) {
            add_slope(slope);
        }
        return;
    }
}

void Predictor::add_slope(FrequencyOffset slope) {
    FrequencyOffset& oldest = slopes_[count_ % slopes_.size()];
    const std::span kept{sorted_.data(), std::min(count_ + 1, sorted_.size())};
    auto hole = ready() ? std::find(kept.begin(), kept.end(), oldest) : kept.end() - 1;
    for (; hole != kept.begin() && hole[-1] > slope; --hole) {
        *hole = hole[-1];
    }
    for (; hole + 1 != kept.end() && hole[1] < slope; ++hole) {
        *hole = hole[1];
    }
    *hole = oldest = slope;
    ++count_;
    drift_ = kept[kept.size() / 2];
}

std::optional<Prediction> Predictor::predict(const History& history, int lag) const {
    const History::Entry& model = history[0];
    const FrequencyOffset offset = drift_ + model.offset;
    std::array<Seconds, span> timings;
    std::array<Degrees, span> phases;
    std::size_t count = 0;
    bool burst = false;
    for (int age = 0; age < span; ++age) {
        if (!history[age].seen) {
            continue;
        }
        burst = history[age].seen->phase_error.has_value();
        // Carried forward to the end of the picture in which the command will act.
        const Seconds gained = picture_period * (drift_.value() * (age + lag) + offset.value());
        const Observation rest = residual(history, age, lag);
        const Seconds timing = model.timing + rest.timing_error - gained;
        const Degrees phase = model.phase + *rest.phase_error - subcarrier_phase(gained);
        // Each is unwrapped to lie near the first.
        timings[count] = timings[0] + shorter_way(timing - timings[0], burst);
        phases[count] = phases[0] + shorter_way(phase - phases[0]);
        ++count;
    }
    if (count == 0) {
        return std::nullopt;
    }
    return Prediction{shorter_way(median<Seconds>({timings.data(), count}), burst),
                      burst ? std::optional{shorter_way(median<Degrees>({phases.data(), count}))} : std::nullopt,
                      offset};
}

} // namespace natlock::loop
