#pragma once

// Reading back what `lineup measure --json` printed.

#include <natlock/equaliser/lineup.hpp>

#include <string>
#include <vector>

namespace natlock::app {

struct SavedLineup {
    int channel = 1;
    std::string time; ///< as it was written; empty if it was not known
    /// Its verdict, first cause, `whole`, tones, response, clock offset and shift. If whole, it has every tone in
    /// order.
    LineMeasurement measurement;
    std::optional<Seconds> round_trip;
};

/// Reads one or more results from plain UTF-8: one after another, or in a list. Throws a Failure with the reason.
std::vector<SavedLineup> parse_lineup_results(std::string_view text);

} // namespace natlock::app
