#pragma once

// A channel's record in words.

#include "report/analysis/clock.hpp"
#include "report/analysis/record.hpp"
#include "report/html.hpp"
#include "report/terminal.hpp"

namespace natlock::app {

struct Conclusion {
    Status status = Status::good;
    std::string headline; ///< about the source
    std::string detail;   ///< about the line
};

/// To the millisecond, and at least one.
std::string fault_length(Seconds length);

/// The findings as sentences. One with many episodes or faults tells the first few.
std::vector<Remark> findings_of(const ChannelRecord& record, const RecordingClock& when);
Conclusion verdict_of(const ChannelRecord& record, const RecordingClock& when);

/// Time in each command, and what each tone measured.
Table command_table(const ChannelRecord& record);
/// "10:00.0 at 48000 Hz, 2 channels", and when it started if that is known.
std::string description_of(const FileRecord& file);

} // namespace natlock::app
