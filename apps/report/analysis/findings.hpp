#pragma once

// A channel's record in words.

#include "apps/report/analysis/record.hpp"
#include "apps/report/html.hpp"

namespace natlock::app {

struct Verdict {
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
Verdict verdict_of(const ChannelRecord& record, Seconds duration);

/// Time in each command, and what each tone measured.
Table command_table(const ChannelRecord& record, Seconds duration);
/// "10:00.0 at 48000 Hz, 2 channels".
std::string description_of(const FileRecord& file);

/// A length of time in its best unit: "18 ns", "1.789 ms", "2.5 s", "3:05".
std::string length_text(Seconds length);
/// With a typographic minus sign, and no negative zero.
std::string number_text(double value, int decimals, bool with_plus = false);
/// "1 hit", "2 hits".
std::string counted(std::int64_t count, std::string_view noun);

} // namespace natlock::app
