#pragma once

// A simulated run in words.

#include "report/remark.hpp"

#include <natlock/simulation/simulation.hpp>

namespace natlock::app {

struct SimulatedSource {
    simulation::Scenario scenario;
    simulation::Outcome outcome;
    std::optional<simulation::Outcome> longer{}; ///< of the same run, carried on
};

/// Whether the summary can use `longer`.
bool worth_a_longer_run(const SimulatedSource& result);

struct Summary {
    std::string start;          ///< how the source stood
    std::vector<Remark> events; ///< in order of time
    Status status = Status::good;
    std::string headline; ///< "Locked at 245.3 s"
    std::string detail;   ///< how well, or why not
    std::vector<std::string> notes;
};

/// The system, the mode, the controller and the line, which is given by name.
std::string description_of(const simulation::Scenario& scenario, const std::string& line);
Summary summary_of(const SimulatedSource& result);

/// A time in a run. The manuals give these in seconds, however long.
std::string run_time_text(Seconds time);

} // namespace natlock::app
