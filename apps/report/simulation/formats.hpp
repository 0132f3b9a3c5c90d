#pragma once

// A simulated run as text, JSON and HTML.

#include "report/series.hpp"
#include "report/simulation/summary.hpp"

#include <natlock/simulation/simulation.hpp>

#include <string>

namespace natlock::app {

/// What the charts show of one source.
struct LoopTraces {
    void add(const simulation::Moment& moment);

    MinMaxSeries timing_ns;
    MinMaxSeries phase_deg;
    MinMaxSeries offset_ppb;
    CommandTimeline commands;
    Seconds last_time;
    std::optional<Degrees> last_phase;
};

std::string simulation_text(const std::string& description, std::span<const SimulatedSource> sources);
std::string simulation_json(std::span<const SimulatedSource> sources);
std::string simulation_html(const std::string& description, std::span<const SimulatedSource> sources,
                            std::span<const LoopTraces> traces);

} // namespace natlock::app
