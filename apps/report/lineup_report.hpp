#pragma once

// What `lineup measure` gives: text or JSON, and a page.

#include "report/html.hpp"

#include <natlock/equaliser/lineup.hpp>

namespace natlock::app {

struct MeasuredLine {
    std::string source; ///< the name of a file or a device
    int channel = 1;
    Hertz sample_rate;
    LineMeasurement measurement;
    std::optional<Seconds> round_trip{}; ///< of a looped circuit
};

/// Puts the library's advice on equalising in terms of this program.
void name_options(std::vector<LineFinding>& findings);

std::string lineup_text(const std::vector<MeasuredLine>& lines, bool json);
std::string lineup_page(const std::vector<MeasuredLine>& lines);

// The text and the page show the same things.
std::string signal_summary(const MeasuredLine& line);
std::vector<Figure> lineup_figures(const MeasuredLine& line);
Table tone_table(const LineMeasurement& measurement);

} // namespace natlock::app
