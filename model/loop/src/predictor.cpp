#include "predictor.hpp"

#include <algorithm>
#include <span>
#include <utility>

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

/// A few values in order. It uses no branches, because on values that differ only by rounding they would be guessed
/// wrongly half the time.
template <class T>
class Ranking {
public:
    void add(T value) {
        double carried = value.value();
        for (double& held : std::span{sorted_.data(), count_}) {
            const double lower = std::min(held, carried);
            carried = std::max(held, carried);
            held = lower;
        }
        sorted_[count_++] = carried;
    }
    [[nodiscard]] T median() const { return T{sorted_[count_ / 2]}; }

private:
    std::array<double, Predictor::span> sorted_{};
    std::size_t count_ = 0;
};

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
    // The oldest is taken out of the sorted list and the new one put in, again without branches.
    const double oldest = std::exchange(slopes_[count_++ % slopes_.size()], slope.value());
    Slopes others = unknown_slopes();
    for (std::size_t i = 0; i + 1 < sorted_.size(); ++i) {
        const double next = sorted_[i + 1];
        others[i] = sorted_[i] < oldest ? sorted_[i] : next;
    }
    sorted_[0] = std::min(others[0], slope.value());
    for (std::size_t i = 1; i < sorted_.size(); ++i) {
        sorted_[i] = std::max(others[i - 1], std::min(others[i], slope.value()));
    }
    drift_ = FrequencyOffset{sorted_[std::min(count_, sorted_.size()) / 2]};
}

std::optional<Prediction> Predictor::predict(const CommandLog& history, int lag) const {
    const CommandLog::Entry& model = history[0];
    const FrequencyOffset offset = drift_ + model.offset;
    Ranking<Seconds> timings;
    Ranking<Degrees> phases;
    std::optional<Observation> newest;
    bool burst = false;
    for (int age = 0; age < span; ++age) {
        if (!history[age].seen) {
            continue;
        }
        // Carried forward to the end of the picture in which the command will act.
        const Seconds gained = picture_period * (drift_.value() * (age + lag) + offset.value());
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
