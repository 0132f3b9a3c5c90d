#pragma once

// The outputs of natlock analyse, but for the lists in events.hpp.

#include "report/analysis/record.hpp"

namespace natlock::app {

std::string analysis_text(const FileRecord& file);
/// What is not good, for --check: "the status of a.wav, channel 1, is bad". Empty if all is good.
std::string analysis_complaint(const FileRecord& file);
/// One line.
std::string analysis_json(const FileRecord& file);
/// The records must have their charts. `failures` say why other files could not be read.
std::string analysis_page(const std::vector<FileRecord>& files, const std::vector<std::string>& failures);

} // namespace natlock::app
