#pragma once

#include <natlock/simulation/scenario.hpp>

namespace natlock::simulation {

/// What the events add up to at one time.
struct Conditions {
    Conditions(const Scenario& scenario, Seconds time);

    bool syncs = true;
    bool burst = true;
    bool tone = true;
    DriveUnit::Switch manual = DriveUnit::Switch::remote;
    Seconds delay;
    FrequencyOffset doppler;
    Seconds cut_timing;
    Degrees cut_phase;
    std::optional<Observation> other_picture;
    std::optional<Seconds> until; ///< when they next change
};

} // namespace natlock::simulation
