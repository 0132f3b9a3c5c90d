#pragma once

// Lock, judged from a source's pictures: as a lamp shows it now, and as a report gives it afterwards.

#include <natlock/loop/comparator.hpp>

#include <cstdint>
#include <string_view>

namespace natlock {

/// How near a source is to lock, judged from its picture alone.
enum class LockState : std::uint8_t {
    no_syncs,
    coarse, ///< more than 12 µs out
    fine,   ///< more than 68 ns out
    timed,  ///< the burst is more than 2.8° out, or both have been right for less than a second
    locked
};

constexpr std::string_view name_of(LockState state) {
    constexpr std::array<std::string_view, 5> names{"no-syncs", "coarse", "fine", "timed", "locked"};
    return names[static_cast<std::size_t>(state)];
}

/// The limits of lock: each dead space plus one step.
inline constexpr Seconds locked_timing = 68_ns;
inline constexpr Degrees locked_phase = 2.8_deg;
/// How long the errors must stay within those limits for a report to call it lock.
inline constexpr Seconds lock_hold = 30_s;

/// From when each error has stayed within its limit; nothing if it has not done so for a second.
struct LockStages {
    std::optional<Seconds> coarse; ///< the timing within the coarse comparator's dead space
    std::optional<Seconds> timed;
    std::optional<Seconds> phased; ///< nothing without a burst
    std::optional<Seconds> within; ///< timed and, with a burst, phased
};

/// An unbroken run of pictures within the limits of lock.
struct LockRun {
    Seconds start;
    Seconds length;
    Observation largest; ///< the errors, without their signs
};

/// All that has happened since the first run.
struct LockHistory {
    Seconds first_lock;
    Observation largest;
    std::int64_t losses = 0;
    std::int64_t pictures_outside = 0; ///< of the limits of lock
};

/// Nothing allocates or throws.
class LockMonitor {
public:
    /// The most pictures in a row that may be missing before the syncs count as lost.
    static constexpr int most_missing = 4;

    explicit LockMonitor(Seconds coarse_limit = ComparatorLimits{}.coarse, Degrees phase_limit = locked_phase) noexcept
        : coarse_limit_{coarse_limit}, phase_limit_{phase_limit} {}

    /// Call for each picture, or with nothing when one fails to come. Times never decrease.
    void add(Seconds time, const std::optional<Observation>& picture) noexcept;

    [[nodiscard]] LockState state() const noexcept { return state_; }

    // These are as of the last picture that came.
    [[nodiscard]] LockStages stages() const noexcept;
    /// The present run, once it has lasted a second.
    [[nodiscard]] std::optional<LockRun> run() const noexcept;
    /// From when the source has been locked, once the run has lasted for lock_hold.
    [[nodiscard]] std::optional<Seconds> lock() const noexcept;
    [[nodiscard]] const std::optional<LockHistory>& history() const noexcept { return history_; }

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

    void compare(Seconds time, const Observation& error) noexcept;
    [[nodiscard]] bool held(const std::optional<Seconds>& since) const noexcept;

    Seconds coarse_limit_;
    Degrees phase_limit_;
    Seconds now_;
    LockState state_ = LockState::no_syncs;
    int missing_ = 0;
    int pictures_within_ = 0;
    LockStages since_;
    Observation largest_;
    std::optional<LockHistory> history_;
    Swings timing_swings_;
    Swings phase_swings_;
};

} // namespace natlock
