#pragma once

#include <natlock/simulation/simulation.hpp>

#include <algorithm>

namespace natlock::simulation {

/// Measures how the phase of a moving source is followed.
class MotionMeter {
public:
    /// Call at the start and after each step, with the speed during it. `within` is whether the errors are within the
    /// limits of lock.
    void add(const Moment& moment, Seconds length, std::optional<MilesPerHour> speed, bool within) {
        const std::optional<Degrees> phase = moment.error.phase_error;
        if (speed && phase && phase_) {
            // At a great speed the phase turns by more than half a cycle in a step, so the whole turns are put back.
            const Degrees expected = *phase_ - subcarrier_phase(length * moment.activity.offset.value());
            const Degrees reached = expected + shorter_way(*phase - expected);
            motion_ = motion_.value_or(Motion{});
            motion_->fastest = std::max(motion_->fastest, abs(*speed));
            motion_->largest_phase = std::max(motion_->largest_phase, std::min(abs(reached), 180_deg));
            motion_->cycles_slipped += std::llround(abs(reached - *phase) / 360_deg);
        }
        phase_ = within || (speed && phase_) ? phase : std::nullopt;
    }

    [[nodiscard]] const std::optional<Motion>& motion() const { return motion_; }

private:
    std::optional<Degrees> phase_; ///< the last, if it is one to measure from
    std::optional<Motion> motion_;
};

} // namespace natlock::simulation
