#pragma once

#include "apps/cli/command_line.hpp"
#include "model/loop/src/scenario.hpp"

namespace natlock::app {

/// What was typed. An option whose default depends on the system is optional.
struct SimulateSettings {
    loop::Scenario scenario;
    std::vector<loop::Start> more_sources;
    std::optional<loop::Mode> mode;
    std::optional<bool> burst;
    std::optional<std::string> line;
    std::optional<Decibels> signal_to_noise;
    Hertz rate = lowest_sample_rate;
    bool no_equaliser = false;
    bool drift_given = false;
    std::uint64_t seed = 1;
    bool json = false;
    std::string wav;
    std::string html;
};

void add_simulate_options(CommandLine& command, SimulateSettings& settings);

/// Throws UsageError for options that cannot go together.
loop::Scenario scenario_for(const SimulateSettings& settings);

/// The preset, or "direct".
std::string line_name(const SimulateSettings& settings);
std::string name_of(loop::Mode mode);
std::string name_of(loop::System system);

} // namespace natlock::app
