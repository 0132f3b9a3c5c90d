#pragma once

// What has changed on a line since an earlier measurement.

#include "report/lineup_report.hpp"

namespace natlock::app {

struct LineChange {
    std::string_view figure; ///< for scripts, with its unit: `gain_db`
    std::optional<double> before;
    std::optional<double> now;
    std::string text;
};

/// Whether the line has an earlier result, and the figures of both can be relied on.
bool can_be_compared(const MeasuredLine& line);
/// The figures that differ by more than the meter's own error. None unless they can be compared.
std::vector<LineChange> changed_figures(const MeasuredLine& line);

// For a line with an earlier result.

/// Whether the verdict or a figure has changed; nothing if the verdict has not, and the figures cannot be compared.
std::optional<bool> has_changed(const MeasuredLine& line);
/// "Against may.json, channel 1, 2026-05-02 09:30:00".
std::string comparison_title(const MeasuredLine& line);
/// At least one sentence.
std::vector<std::string> comparison_sentences(const MeasuredLine& line);

} // namespace natlock::app
