#pragma once

#include <natlock/equaliser/lineup.hpp>

namespace natlock::equaliser {

struct Survey;

/// Fills in `whole`, `verdict` and `findings`.
void judge(const Survey& survey, LineMeasurement& measurement);

} // namespace natlock::equaliser
