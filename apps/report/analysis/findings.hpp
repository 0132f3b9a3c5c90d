#pragma once

// A channel's record in words.

#include "apps/report/analysis/record.hpp"
#include "apps/report/html.hpp"
#include "apps/report/words.hpp"

namespace natlock::app {

struct Conclusion {
    Status status = Status::good;
    std::string headline; ///< about the source
    std::string detail;   ///< about the line
};

/// What the commands say about the source.
std::vector<Finding> source_findings(const ChannelRecord& record, Seconds duration);
/// What the audio says about the line.
std::vector<Finding> line_findings(const ChannelRecord& record, Seconds duration);
/// Both of those.
std::vector<Finding> findings_of(const ChannelRecord& record, Seconds duration);
Conclusion verdict_of(const ChannelRecord& record, Seconds duration);

/// Time in each command, and what each tone measured.
Table command_table(const ChannelRecord& record, Seconds duration);
/// "10:00.0 at 48000 Hz, 2 channels".
std::string description_of(const FileRecord& file);

} // namespace natlock::app
