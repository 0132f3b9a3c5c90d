#pragma once

#include <natlock/loop/controller.hpp>

namespace natlock::loop {

/// How long the errors must stay within their limits to count as lock.
inline constexpr Seconds lock_hold = 30_s;

/// From when each error has stayed within its limit; nothing if it has not done so for a second.
struct Stages {
    std::optional<Seconds> coarse; ///< the timing within the coarse comparator's dead space
    std::optional<Seconds> timed;
    std::optional<Seconds> phased; ///< nothing without a burst
    std::optional<Seconds> within; ///< timed and, with a burst, phased
};

/// The state of lock as a report gives it: since when, and how closely. It never allocates.
class LockRecord {
public:
    explicit LockRecord(Seconds coarse_limit = ComparatorLimits{}.coarse, Degrees phase_limit = locked_phase) noexcept
        : coarse_limit_{coarse_limit}, phase_limit_{phase_limit} {}

    /// Takes an error that is already the shorter way round. Times never decrease.
    void add(Seconds time, const Observation& error) noexcept;

    [[nodiscard]] Stages stages() const noexcept;
    /// From when the source has been locked, once that has held for 30 s.
    [[nodiscard]] std::optional<Seconds> lock() const noexcept {
        return since_.within && now_ - *since_.within >= lock_hold - 1_us ? since_.within : std::nullopt;
    }
    /// The largest errors, without their signs, since both were last within their limits.
    [[nodiscard]] const Observation& largest() const noexcept { return largest_; }

    /// Whether an error keeps swinging from beyond one limit to beyond the other.
    [[nodiscard]] bool timing_hunts() const noexcept { return timing_swings_.continuing(now_); }
    [[nodiscard]] bool phase_hunts() const noexcept { return phase_swings_.continuing(now_); }

private:
    class Swings {
    public:
        /// `side` is the sign of an error that is beyond its limit, or else 0.
        void add(Seconds time, int side);
        [[nodiscard]] bool continuing(Seconds now) const;

    private:
        int side_ = 0;
        int count_ = 0;
        Seconds last_;
    };

    Seconds coarse_limit_;
    Degrees phase_limit_;
    Seconds now_;
    Stages since_;
    Observation largest_;
    Swings timing_swings_;
    Swings phase_swings_;
};

} // namespace natlock::loop
