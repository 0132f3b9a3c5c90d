#pragma once

#include "commands/simulate/options.hpp"

namespace natlock::app {

/// Warns of each option that was given and can make no difference to the run.
void warn_of_idle_options(const SimulateSettings& settings, const simulation::Scenario& scenario);

} // namespace natlock::app
