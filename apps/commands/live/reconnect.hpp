#pragma once

#include "cli/card_options.hpp"

namespace natlock::app {

/// --reconnect, which logs each gap on standard error.
void add_reconnect_option(CommandLine& command, CardChoice& card);

} // namespace natlock::app
