#pragma once

// What `lineup measure` gives: text or JSON, and a page.

#include "io/text/lineup_result.hpp"
#include "report/html.hpp"
#include "report/time_of_day.hpp"

#include <natlock/equaliser/lineup.hpp>

namespace natlock::app {

/// What a line is compared with.
struct EarlierLineup {
    std::string file;
    SavedLineup result;
};

struct MeasuredLine {
    std::string source; ///< the name of a file or a device
    int channel = 1;
    Hertz sample_rate;
    LineMeasurement measurement;
    std::optional<Seconds> round_trip{};     ///< of a looped circuit
    std::optional<TimeOfDay> start_time{};   ///< of the first sample
    std::optional<TimeOfDay> file_changed{}; ///< for a page that has no better date
    std::optional<EarlierLineup> earlier{};
};

/// Puts the library's advice on equalising in terms of this program.
void name_options(std::vector<LineFinding>& findings);

std::string lineup_text(const std::vector<MeasuredLine>& lines, bool json);
std::string lineup_page(const std::vector<MeasuredLine>& lines);

// The text and the page show the same things.
bool is_tone(Hertz frequency);
/// "Measured 2026-03-14 21:05:00": when the sequence began or, with none, the recording. Empty if that is not known.
std::string measurement_date(const MeasuredLine& line);
std::string signal_summary(const MeasuredLine& line);
std::vector<Figure> lineup_figures(const MeasuredLine& line);
Table tone_table(const LineMeasurement& measurement);

} // namespace natlock::app
