#pragma once

// The three outputs of natlock analyse.

#include "report/analysis/record.hpp"

namespace natlock::app {

std::string analysis_text(const FileRecord& file);
/// One line.
std::string analysis_json(const FileRecord& file);
/// The records must have their charts. `failures` say why other files could not be read.
std::string analysis_page(const std::vector<FileRecord>& files, const std::vector<std::string>& failures);

} // namespace natlock::app
