#pragma once

#include <natlock/coder/command.hpp>

#include <array>
#include <vector>

namespace natlock::loop {

struct Interval {
    Seconds start;
    Seconds end;
};

/// Times for which something held: how many, and the first of them and the last.
struct Episodes {
    static constexpr std::size_t most_listed = 1000;

    void add(Interval interval);

    std::int64_t count = 0;
    std::vector<Interval> listed;
};

/// Judges lock and hunting from the commands alone. A source in lock needs only a step or two at a time, so any Fast,
/// and any longer run of steps one way, shows that it was outside the limits.
class LockFinder {
public:
    /// Lock must hold for 30 s. The commands place its start only to within a few seconds, so 5 s are allowed.
    static constexpr Seconds least_hold = 25_s;

    /// Takes one of the seven commands, and the number of picture pulses that met it.
    void add(Command command, Interval when, std::int64_t pulses);

    /// Since when nothing has shown the source to be out of lock.
    [[nodiscard]] std::optional<Seconds> settled() const { return settled_; }
    [[nodiscard]] bool locked() const { return settled_ && held_ >= least_hold; }
    [[nodiscard]] bool hunting() const;
    /// These include one that is still going on.
    [[nodiscard]] Episodes locks() const;
    [[nodiscard]] Episodes hunts() const;

private:
    /// Steps one way, with no pause for Normal.
    struct Run {
        void end();
        /// Adds steps, and says whether the run is too long for a source in lock.
        bool extend(int new_sense, std::int64_t steps, std::int64_t allowance);

        int sense = 0;
        std::int64_t length = 0;
        std::array<std::int64_t, 4> earlier{1, 1, 1, 1}; ///< the lengths of the last few runs
    };

    /// Corrections that keep reversing.
    struct Swings {
        int sense = 0;
        int reversals = 0;
        Interval span;
        Seconds last_swing;
    };

    void swing(Swings& swings, int sense, Interval when);
    void unsettle(Seconds time);

    Run timing_;
    Run colour_;
    Swings timing_swings_;
    Swings colour_swings_;
    std::optional<Interval> hunt_; ///< the latest
    std::optional<Seconds> settled_;
    Seconds held_; ///< the time since settling for which there was a tone
    Seconds now_;
    Episodes locks_;
    Episodes hunts_;
};

} // namespace natlock::loop
