#pragma once

#include "delay_meter.hpp"
#include "predictor.hpp"

namespace natlock::loop {

/// Steers by the errors that the source will have when a command reaches it. In order: Fast until near, trim the
/// oscillator, one timed burst of Fast, fine steps, colour steps.
class PredictiveController {
public:
    Decision next(const std::optional<Observation>& picture);
    [[nodiscard]] const DelayMeter& meter() const { return meter_; }

private:
    void take(const Observation& picture);
    Command probe(const Prediction& error);
    Decision steer(const Prediction& error);
    std::optional<Decision> steer_coarsely(const Prediction& error);
    [[nodiscard]] Command trim(const Prediction& error) const;
    [[nodiscard]] Command step(const Prediction& error) const;
    [[nodiscard]] bool stepping(const Prediction& error) const;
    [[nodiscard]] bool trims_due() const;
    Decision move_edges();

    [[nodiscard]] Command last() const { return history_[1].sent; }
    [[nodiscard]] PictureCount since(PictureCount picture) const { return history_.now() - picture; }

    static constexpr PictureCount long_ago = -1000;

    CommandLog history_;
    Predictor predictor_;
    DelayMeter meter_;
    PictureCount last_seen_ = long_ago;
    PictureCount last_complete_ = 0; ///< the last picture with no step missing
    PictureCount last_fast_ = long_ago;
    PictureCount next_probe_ = 0;
    unsigned probes_ = 0; ///< since the source last answered
    Command last_probe_ = Command::normal;
    std::optional<int> burst_left_; ///< pictures of a timed burst of Fast
    int failed_trims_ = 0;          ///< times that trimming brought no answer, or had no effect
    Seconds last_burst_;            ///< the error that it was to correct
    Seconds edge_;                  ///< where in the picture commands start
    bool move_wanted_ = false;      ///< the edges are to move
};

} // namespace natlock::loop
