#include <natlock/loop/controller.hpp>

#include "model/loop/src/predictive.hpp"

namespace natlock {
namespace {

constexpr int pictures_to_lock = 25;

} // namespace

struct Controller::State {
    std::optional<loop::PredictiveController> predictive;
    SyncComparator sync_comparator;
    SubcarrierComparator subcarrier_comparator;
    LockState lock = LockState::no_syncs;
    int missing = 0;
    int within_limits = 0;

    void judge(const std::optional<Observation>& picture) {
        if (!picture) {
            missing = std::min(missing + 1, loop::longest_coast + 1);
            if (missing > loop::longest_coast) {
                lock = LockState::no_syncs;
                within_limits = 0;
            }
            return;
        }
        missing = 0;
        const Seconds timing = abs(shorter_way(picture->timing_error, picture->phase_error.has_value()));
        const bool phased = abs(shorter_way(picture->phase_error.value_or(0_deg))) <= locked_phase;
        within_limits = timing <= locked_timing && phased ? std::min(within_limits + 1, pictures_to_lock) : 0;
        lock = timing > ComparatorLimits{}.coarse ? LockState::coarse
               : timing > locked_timing           ? LockState::fine
               : within_limits < pictures_to_lock ? LockState::timed
                                                  : LockState::locked;
    }
};

Controller::Controller(ControllerKind kind) : state_{std::make_unique<State>()} {
    if (kind == ControllerKind::predictive) {
        state_->predictive.emplace();
    }
}

Controller::Controller(Controller&&) noexcept = default;
Controller& Controller::operator=(Controller&&) noexcept = default;
Controller::~Controller() = default;

Decision Controller::next(const std::optional<Observation>& picture) noexcept {
    // A measurement that is not a number is no measurement.
    const bool usable = picture && std::isfinite(picture->timing_error.value()) &&
                        std::isfinite(picture->phase_error.value_or(0_deg).value());
    const std::optional<Observation> seen = usable ? picture : std::nullopt;
    State& state = *state_;
    state.judge(seen);
    if (state.predictive) {
        return state.predictive->next(seen);
    }
    return {by_precedence(state.sync_comparator.compare(seen), state.subcarrier_comparator.compare(seen))};
}

void Controller::reset() noexcept {
    const bool predictive = state_->predictive.has_value();
    *state_ = State();
    if (predictive) {
        state_->predictive.emplace();
    }
}

LockState Controller::lock_state() const noexcept {
    return state_->lock;
}

std::optional<Seconds> Controller::loop_delay() const noexcept {
    return state_->predictive ? state_->predictive->loop_delay() : std::nullopt;
}

} // namespace natlock
