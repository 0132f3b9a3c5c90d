#pragma once

#include <natlock/loop/lock_monitor.hpp>

#include <cstdint>
#include <memory>
#include <string_view>

namespace natlock {

enum class ControllerKind : std::uint8_t {
    classic,   ///< the comparators and coder of 1971, stable with up to 40 ms of loop delay
    predictive ///< measures the loop's delay and the drift, and allows for the commands still on their way
};

/// The longest loop delay that the predictive controller looks for.
inline constexpr Seconds longest_loop_delay = 4_s;

/// What to send next.
struct Decision {
    Command command = Command::normal;
    /// How far into the coming picture the command starts: from 0 to under 40 ms. Until then the last one goes on.
    /// The predictive controller times its edges with this, so honour it to a millisecond or better.
    Seconds after{};
};

/// The mixing point's half of the loop, for one source. Only construction allocates or throws.
class Controller {
public:
    explicit Controller(ControllerKind kind);
    Controller(Controller&& other) noexcept;
    Controller& operator=(Controller&& other) noexcept;
    ~Controller();

    /// Call every 40 ms by the mixing point's clock, with the newest picture that has arrived since the last call,
    /// or with nothing. Without pictures the command is Normal: at once if classic, within 200 ms if predictive.
    Decision next(const std::optional<Observation>& picture) noexcept;
    /// Forgets everything.
    void reset() noexcept;

    /// A few missing pictures do not change it.
    [[nodiscard]] LockState lock_state() const noexcept;
    /// From sending a command to seeing its effect, to ±22 ms. Nothing unless the source is answering and only one
    /// delay fits its answers, and always nothing for the classic controller.
    [[nodiscard]] std::optional<Seconds> loop_delay() const noexcept;
    /// Whether the source keeps answering, but at no delay up to longest_loop_delay. It is then probed, not steered.
    [[nodiscard]] bool delay_too_long() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock
