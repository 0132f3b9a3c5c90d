#pragma once

#include <natlock/analysis/report.hpp>

namespace natlock::analysis {

/// Judges a report's figures, and fills in its findings and its status.
void add_findings(Report& report);

} // namespace natlock::analysis
