#include <natlock/loop/controller.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    static_assert(numbered(ControllerKind::classic, ControllerKind::predictive));
    static_assert(
        numbered(LockState::no_syncs, LockState::coarse, LockState::fine, LockState::timed, LockState::locked));
    static_assert(name_of(LockState::no_syncs) == "no-syncs");
    static_assert(name_of(LockState::coarse) == "coarse");
    static_assert(name_of(LockState::fine) == "fine");
    static_assert(name_of(LockState::timed) == "timed");
    static_assert(name_of(LockState::locked) == "locked");
    static_assert(is<Seconds>(locked_timing, 68_ns) && is<Degrees>(locked_phase, 2.8_deg));
    function<std::string_view(LockState)>(&name_of);
    EXPECT(begins_with<Decision, Command, Seconds>(&Decision::command, &Decision::after));
    EXPECT(Decision{}.command == Command::normal && Decision{}.after == 0_s);

    movable<Controller>(ControllerKind::predictive);
    method<Controller, Decision(const std::optional<Observation>&) noexcept>(&Controller::next);
    method<Controller, void() noexcept>(&Controller::reset);
    method<Controller, LockState() const noexcept>(&Controller::lock_state);
    method<Controller, std::optional<Seconds>() const noexcept>(&Controller::loop_delay);
    Controller controller{ControllerKind::classic};
    EXPECT(controller.next(Observation{1_ms, 0_deg}).command == Command::fast_advance);
    EXPECT(controller.lock_state() == LockState::coarse && !controller.loop_delay());
}

static const Run run{check};
