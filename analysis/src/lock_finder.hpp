#pragma once

#include "step_runs.hpp"

#include <natlock/analysis/report.hpp>

namespace natlock::analysis {

/// How many chances to step a command met.
struct Pulses {
    std::int64_t timing = 0;
    std::int64_t colour = 0; ///< twice as many in the mobile variant
};

/// The lock that holds to the end, or why none is stated and the time that the reason refers to.
struct LockVerdict {
    std::optional<Seconds> lock;
    Reason reason = Reason::none;
    std::optional<Seconds> since{};
};

/// Judges lock and hunting from the commands alone. A source in lock needs only a step or two at a time, so any Fast,
/// and any longer run of steps one way, shows that it was outside the limits. Other signs show only that it may have
/// been. Lock began between the last certain sign and the last doubtful one.
class LockFinder {
public:
    /// Lock must hold for 30 s. The commands place its start only to within 5 s, so that much is allowed.
    static constexpr Seconds least_hold = 25_s;

    void add(Command command, Interval when, Pulses pulses);
    /// From now on the colour steps are those of the mobile variant.
    void set_mobile(bool mobile) { mobile_ = mobile; }

    /// The stretch for which the timing has been seen to hold, once it is long enough. The phase may not have held.
    [[nodiscard]] std::optional<Interval> timed() const;
    /// Since when nothing has shown the source to be out of lock.
    [[nodiscard]] std::optional<Seconds> settled() const { return settled_; }
    [[nodiscard]] std::optional<Seconds> last_correction() const { return last_correction_; }
    /// Until this time the timing steps kept reversing, so they followed no drift.
    [[nodiscard]] std::optional<Seconds> reversed() const { return reversed_; }
    [[nodiscard]] LockVerdict verdict() const;
    /// Whether Normal has gone on for longer than the commands before it can explain, as when syncs are lost.
    [[nodiscard]] bool steps_stopped() const;
    [[nodiscard]] bool hunting() const;
    /// Whether the last of locks() has not been seen to end.
    [[nodiscard]] bool last_lock_open() const { return confirmed_ || verdict().lock; }
    /// These include one that is still going on.
    [[nodiscard]] Episodes locks() const;
    [[nodiscard]] Episodes hunts() const;

private:
    /// Corrections that keep reversing.
    struct Swings {
        int sense = 0;
        int reversals = 0;
        Interval span;
        Seconds last_swing;
        std::optional<int> last_wide{}; ///< the reversals before the last swing that went outside the limits
    };

    /// Timing steps one way that come close together, with colour steps between.
    struct Spin {
        int sense = 0;
        int steps = 0;
        Seconds last_step;
        bool colour_since = false;
    };

    /// Runs of steps one way, and the drift that they follow.
    struct Rhythm {
        void add(int run_sense, Seconds moved, Seconds end);

        int sense = 0;
        int runs = 0;
        Seconds last;
        FrequencyOffset drift;
    };

    Excursion add_timing(int sense, Interval when, Pulses pulses);
    Excursion add_colour(int sense, Interval when, Pulses pulses);
    void swing(Swings& swings, int sense, Interval when, bool wide);
    void unsettle(Seconds time);
    void doubt_until(Seconds time);
    /// Notes a timing step, and says whether the subcarrier must be spinning.
    bool spins(int sense, Seconds time);
    /// Between the last certain sign and the last doubtful one, if they are close enough.
    [[nodiscard]] std::optional<Seconds> lock_time() const;

    StepRuns timing_{3};
    StepRuns colour_{2};
    Swings timing_swings_;
    Swings colour_swings_;
    Spin spin_;
    Rhythm timing_rhythm_;
    Rhythm colour_rhythm_;
    std::optional<Seconds> reversed_; ///< when small timing corrections last kept reversing
    bool mobile_ = false;
    bool stepped_ = false; ///< since the start or since Fast, which leaves an error for steps
    std::optional<Seconds> last_correction_;
    Seconds quiet_;                   ///< the time in Normal since then
    std::optional<Seconds> too_fast_; ///< when the drift was last more than colour steps can follow, with none since
    Seconds colour_alone_;            ///< the drift that colour steps have followed since the last timing step
    std::optional<Interval> hunt_;    ///< the latest
    std::optional<Seconds> settled_;
    Seconds held_;    ///< the time since settling for which there was a tone
    Seconds doubted_; ///< the last time at which the source may have been out of lock
    Seconds held_without_doubt_;
    std::optional<Seconds> confirmed_; ///< the start of a lock since settling that has held without doubt
    Seconds now_;
    Episodes locks_;
    Episodes hunts_;
};

} // namespace natlock::analysis
