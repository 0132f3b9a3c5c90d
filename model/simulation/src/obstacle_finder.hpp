#pragma once

#include "conditions.hpp"

#include <natlock/simulation/simulation.hpp>

namespace natlock::simulation {

/// Follows a run, to say at its end why the source is not locked.
class ObstacleFinder {
public:
    /// Call after each step. `within` is whether the errors are within the limits of lock.
    void add(const Moment& moment, Seconds length, bool within);
    /// Call at an event or a lock, after which earlier lapses say nothing of the loop.
    void forget_lapses();
    /// Call while the line is broken, which says nothing of it once it is restored.
    void forget_tone() { lately_ = without_tone_ = 0; }

    /// Whether the source has lately been without a tone for most of the time.
    [[nodiscard]] bool lacks_tone() const { return without_tone_ > lately_ / 2; }
    [[nodiscard]] Obstacle obstacle(const Scenario& scenario, const Conditions& conditions, const LockMonitor& monitor,
                                    const Outcome& outcome) const;

private:
    // Both fade with time.
    double lately_ = 0;
    double without_tone_ = 0;

    bool within_ = false;
    int lapses_ = 0; ///< from the limits of lock, since the oscillators last came nearer than ever
    Seconds last_lapse_;
    std::optional<FrequencyOffset> least_offset_;
};

} // namespace natlock::simulation
