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
class Predictor {
public:
    /// The number of pictures over which the position is taken.
    static constexpr int span = 7;

    /// Call for each picture that is seen.
    void measure_drift(const CommandLog& history, int lag);

    [[nodiscard]] bool ready() const { return slopes_.full(); }
    /// The oscillator's offset before any of this controller's trims.
    [[nodiscard]] FrequencyOffset drift() const { return slopes_.median(); }
    /// Nothing if no picture has been seen within the span.
    [[nodiscard]] std::optional<Prediction> predict(const CommandLog& history, int lag) const;

private:
    RunningMedian<FrequencyOffset, 21> slopes_;
};

} // namespace natlock::loop
