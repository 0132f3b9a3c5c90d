#pragma once

// A simulated run in words.

#include "apps/report/finding.hpp"
#include "model/loop/src/simulation.hpp"

namespace natlock::app {

struct Story {
    std::string start;           ///< how the source stood
    std::vector<Finding> events; ///< in order of time
    Status status = Status::good;
    std::string headline; ///< "Locked at 245.3 s"
    std::string detail;   ///< how well, or why not
    std::vector<std::string> notes;
};

/// The system, the mode, the controller and the line, which is given by name.
std::string description_of(const loop::Scenario& scenario, const std::string& line);
Story story_of(const loop::Scenario& scenario, const loop::Outcome& outcome);

/// A time in a run. The manuals give these in seconds, however long.
std::string run_time_text(Seconds time);

} // namespace natlock::app
