#pragma once

#include <natlock/analysis/report.hpp>

#include <array>
#include <vector>

namespace natlock::analysis {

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
    /// The runs of steps that one comparator asks for.
    class Runs {
    public:
        /// Adds steps, and says whether the error must have been more than a step outside the dead space.
        bool step(int sense, std::int64_t count);
        /// Timing steps take precedence, so they hold a run of colour steps up without ending it.
        void hold_up() { unbroken_ = 0; }
        /// The comparator was content for so many pictures.
        void rest(std::int64_t pictures) { latest_.rest += pictures; }
        [[nodiscard]] std::int64_t length() const { return latest_.steps; }
        /// The length of the run before, if this one reversed it; otherwise 0.
        [[nodiscard]] std::int64_t reversed() const {
            return earlier_.back().sense == -latest_.sense ? earlier_.back().steps : 0;
        }

    private:
        struct Run {
            int sense = 0;
            std::int64_t steps = 0;
            std::int64_t rest = 0; ///< after it
        };

        Run latest_;
        std::int64_t unbroken_ = 0;
        std::array<Run, 4> earlier_{};
    };

    /// Corrections that keep reversing.
    struct Swings {
        int sense = 0;
        int reversals = 0;
        Interval span;
        Seconds last_swing;
    };

    /// Timing steps one way that come close together, with colour steps between.
    struct Spin {
        int sense = 0;
        int steps = 0;
        Seconds last_step;
        bool colour_since = false;
    };

    void swing(Swings& swings, int sense, Interval when);
    void unsettle(Seconds time);
    /// Notes a timing step, and says whether the subcarrier must be spinning.
    bool spins(int sense, Seconds time);

    Runs timing_;
    Runs colour_;
    Swings timing_swings_;
    Swings colour_swings_;
    Spin spin_;
    std::optional<Interval> hunt_; ///< the latest
    std::optional<Seconds> settled_;
    Seconds held_; ///< the time since settling for which there was a tone
    Seconds now_;
    Episodes locks_;
    Episodes hunts_;
};

} // namespace natlock::analysis
