#pragma once

#include "command_log.hpp"

#include <limits>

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

    [[nodiscard]] bool ready() const { return count_ >= slopes_.size(); }
    /// The oscillator's offset before any of this controller's trims.
    [[nodiscard]] FrequencyOffset drift() const { return drift_; }
    /// Nothing if no picture has been seen within the span.
    [[nodiscard]] std::optional<Prediction> predict(const CommandLog& history, int lag) const;

private:
    using Slopes = std::array<double, 21>;

    /// A slope that has not been measured yet sorts last.
    static constexpr Slopes unknown_slopes() {
        Slopes slopes{};
        slopes.fill(std::numeric_limits<double>::infinity());
        return slopes;
    }
    void add_slope(FrequencyOffset slope);

    Slopes slopes_ = unknown_slopes(); ///< a ring
    Slopes sorted_ = unknown_slopes();
    std::size_t count_ = 0;
    FrequencyOffset drift_;
};

} // namespace natlock::loop
