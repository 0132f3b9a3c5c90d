#pragma once

#include "report/analysis/clock.hpp"

#include <natlock/analysis/report.hpp>

#include <map>
#include <string>

namespace natlock::app {

enum class SpanFormat : std::uint8_t { text, csv, json, labels };
/// What the text format lists before its summary: each command when it has ended, or as soon as it begins, or nothing.
enum class TextRows : std::uint8_t { spans, changes, none };

/// Prints decoded commands, a row each, as they finish. Channels count from 0 here, and from 1 in the output.
class SpanPrinter {
public:
    /// `several_channels` adds the channel to the formats that do not always have it. A clock that is known adds the
    /// time of day to all but labels.
    SpanPrinter(SpanFormat format, Hertz sample_rate, bool several_channels, const RecordingClock& clock,
                TextRows text_rows = TextRows::spans);

    /// Adds a row to those waiting. It does not write, and so suits a decoder's callback.
    void add(int channel, const ToneSpan& span);
    /// Adds a row only for TextRows::changes.
    void add(int channel, const ToneChange& change);
    /// Prints the waiting rows.
    void print_rows();
    /// Forgets them.
    void drop_rows() { waiting_.clear(); }
    /// Prints the waiting rows and, as text, a summary of each channel.
    void finish();

private:
    using Totals = std::array<analysis::ToneTotals, tone_count + 1>;

    void add_text(int channel, const ToneSpan& span);
    void add_time(Seconds position);
    void add_summary(int channel, const Totals& totals);

    SpanFormat format_;
    Hertz sample_rate_;
    bool several_channels_;
    RecordingClock clock_;
    std::string start_time_;
    std::string date_; ///< of the last row of text
    TextRows text_rows_;
    std::string waiting_;
    std::map<int, Totals> totals_;
};

} // namespace natlock::app
