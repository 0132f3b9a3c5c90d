#pragma once

#include "cli/command_line.hpp"

#include <natlock/simulation/scenario.hpp>

namespace natlock::app {

/// What was typed. An option whose default depends on the system is optional.
struct SimulateSettings {
    simulation::Scenario scenario;
    std::vector<simulation::Start> more_sources;
    std::optional<simulation::Mode> mode;
    std::optional<bool> burst;
    std::optional<std::string> line;
    std::optional<Decibels> signal_to_noise;
    Hertz rate = lowest_sample_rate;
    bool no_equaliser = false;
    Seconds look_ahead;
    std::uint64_t seed = 1;
    bool json = false;
    std::string wav;
    std::string html;
    const CommandLine* command = nullptr;

    [[nodiscard]] bool given(std::string_view option) const;
};

void add_simulate_options(CommandLine& command, SimulateSettings& settings);

/// Throws UsageError for options that cannot go together.
simulation::Scenario scenario_for(const SimulateSettings& settings);
std::vector<simulation::Start> starts_of(const SimulateSettings& settings, const simulation::Scenario& scenario);

/// The preset, or "direct".
std::string line_name(const SimulateSettings& settings);

} // namespace natlock::app
