#pragma once

// What `lineup measure` gives: text or JSON, a page, and an equaliser file.

#include "io/system/output_file.hpp"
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

class LineupOutputs {
public:
    struct Choice {
        bool json = false;
        std::string html;      ///< empty for none
        std::string equaliser; ///< likewise
    };

    /// Opens the files at once, so that a bad path fails before the measuring.
    LineupOutputs(const Choice& choice, const std::string& input_path);

    /// Throws Failure, after all else is written, if an equaliser is wanted and the first line cannot give one.
    void write(std::vector<MeasuredLine> lines);

private:
    Choice choice_;
    std::optional<OutputFile> html_;
    std::optional<OutputFile> equaliser_;
};

// The text and the page show the same things.
std::string signal_summary(const MeasuredLine& line);
std::vector<Figure> lineup_figures(const MeasuredLine& line);
Table tone_table(const LineMeasurement& measurement);
std::string lineup_page(const std::vector<MeasuredLine>& lines);

} // namespace natlock::app
