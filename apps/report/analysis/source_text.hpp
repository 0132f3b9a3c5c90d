#pragma once

// What is said of the source's start, and of why a figure of the source is not stated.

#include "report/analysis/clock.hpp"

#include <natlock/analysis/report.hpp>

#include <string>

namespace natlock::app {

/// "18.0 ppb fast"
std::string oscillator_text(FrequencyOffset offset);

/// For a source without a stated lock: a few words, and a sentence.
std::string no_lock_headline(const analysis::SourceReport& source, const RecordingClock& when);
std::string no_lock_sentence(const analysis::SourceReport& source, const RecordingClock& when);

/// Of the starting error and drift: those that are known, and those that are not.
std::string start_sentence(const analysis::SourceReport& source);
std::string no_start_sentence(const analysis::SourceReport& source);
std::string no_drift_sentence(const analysis::SourceReport& source);

} // namespace natlock::app
