#pragma once

#include "tests/support/catch.hpp"

#include <natlock/simulation/simulation.hpp>

#include <limits>

namespace natlock::simulation {

/// Infinite if there is none, so that a missing time fails any upper limit.
inline double seconds(std::optional<Seconds> time) {
    return time ? time->value() : std::numeric_limits<double>::infinity();
}

inline double lock_s(const Scenario& scenario) {
    return seconds(simulate(scenario).lock);
}

/// How long the source was given a command.
inline double received_s(const Outcome& outcome, Command command) {
    return outcome.received.at(index_of(command)).value();
}

} // namespace natlock::simulation
