#include <natlock/loop/controller.hpp>

#include "predictive.hpp"

namespace natlock {

struct Controller::State {
    std::optional<loop::PredictiveController> predictive;
    ErrorSignalGenerator classic;
    LockMonitor monitor;
    Seconds now;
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
    state.monitor.add(state.now += picture_period, seen);
    return state.predictive ? state.predictive->next(seen) : Decision{state.classic.next_picture(seen)};
}

void Controller::reset() noexcept {
    const bool predictive = state_->predictive.has_value();
    *state_ = State();
    if (predictive) {
        state_->predictive.emplace();
    }
}

LockState Controller::lock_state() const noexcept {
    return state_->monitor.state();
}

std::optional<Seconds> Controller::loop_delay() const noexcept {
    return state_->predictive ? state_->predictive->meter().delay() : std::nullopt;
}

bool Controller::delay_too_long() const noexcept {
    return state_->predictive && state_->predictive->meter().too_long();
}

} // namespace natlock
