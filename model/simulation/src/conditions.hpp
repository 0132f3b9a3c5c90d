#pragma once

#include <natlock/simulation/scenario.hpp>

namespace natlock::simulation {

/// What the events add up to at one time.
struct Conditions {
    Conditions(const Scenario& scenario, Seconds time);

    /// Whether the source's own picture reaches the comparators.
    [[nodiscard]] bool source_seen() const { return syncs && cut_away == nullptr; }
    [[nodiscard]] FrequencyOffset doppler() const { return speed ? doppler_shift(*speed) : FrequencyOffset{}; }

    bool syncs = true;
    bool burst = true;
    bool tone = true;
    DriveUnit::Switch manual = DriveUnit::Switch::remote;
    Seconds delay;
    Seconds cut_timing;
    Degrees cut_phase;
    bool reset = false;
    bool mix_through = false;
    std::optional<MilesPerHour> speed;
    const Event* cut_away = nullptr; ///< one of the scenario's
    std::optional<Seconds> until;    ///< when they next change
};

} // namespace natlock::simulation
