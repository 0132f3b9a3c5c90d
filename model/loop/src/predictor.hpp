#pragma once

#include "command_log.hpp"

#include <natlock/internal/statistics.hpp>

namespace natlock::loop {

/// The source's errors as they will be when a command sent now reaches it.
struct Prediction {
    Seconds timing;
    std::optional<Degrees> phase;
    FrequencyOffset offset;
};

/// What is seen, less what the commands account for, is a straight line whose slope is the drift. The line is fitted
/// with medians, so a late report, a step gone astray or a delay wrong by a picture or two does not bend it.
/// There are two lines, for an oscillator that obeys its trims and for one that does not, and the better fit is used.
class Predictor {
public:
    /// The number of pictures over which the position is taken, at most.
    static constexpr int span = 7;

    /// Call for each picture that is seen.
    void measure_drift(const CommandLog& history, int lag);

    /// Forgets the drift, but not whether trims take effect.
    void restart() { tuned_ = untuned_ = {}; }
    /// For when commands have gone astray, and so may trims that seemed to have no effect.
    void doubt_untunable() { votes_ = std::max(votes_, 0); }

    /// It is taken to be, until there is evidence.
    [[nodiscard]] bool tunable() const { return votes_ >= 0; }
    /// The oscillator's offset once the commands sent before `model` have reached it.
    [[nodiscard]] FrequencyOffset offset(const CommandLog::Entry& model) const {
        return drift() + (tunable() ? model.offset : 0_ppb);
    }
    /// From the last `pictures`. Nothing until the drift has been measured, or if no picture has been seen within the
    /// span.
    [[nodiscard]] std::optional<Prediction> predict(const CommandLog& history, int lag, int pictures) const;

private:
    [[nodiscard]] FrequencyOffset drift() const { return (tunable() ? tuned_ : untuned_).median(); }
    void add_slope(FrequencyOffset measured, FrequencyOffset trimmed);

    RunningMedian<FrequencyOffset, 21> tuned_;   ///< the slopes, less the trims
    RunningMedian<FrequencyOffset, 21> untuned_; ///< the slopes as measured
    int votes_ = 0;                              ///< the lead of the first, in pictures that it fitted better
};

} // namespace natlock::loop
