#pragma once

#include "monitor/monitor.hpp"

namespace natlock::plugins {

/// "23:59:58.250", by this machine's clock in its own zone.
std::string time_of_day_text(Monitor::Clock::time_point time);

/// A row for each entry. The columns are in docs/reference/plugins.md.
std::string history_csv(const Monitor::Record& record);

} // namespace natlock::plugins
