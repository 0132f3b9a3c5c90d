#pragma once

// What natlock analyse keeps of a recording. None of it grows with the recording's length.

#include "io/audio/audio_format.hpp"
#include "report/chart.hpp"
#include "report/time_of_day.hpp"

#include <natlock/analysis/report.hpp>

namespace natlock::app {

/// What only the HTML report needs.
struct ChannelCharts {
    /// `sharers` is the number of channels that share the page's size.
    explicit ChannelCharts(std::size_t sharers);

    CommandTimeline commands;
    Stretches dropouts;
    Stretches off_frequency;
    Stretches hits;
    MinMaxSeries level;
    MinMaxSeries noise;
    MinMaxSeries frequency_offset;
    MinMaxSeries timing; ///< in seconds
    MinMaxSeries phase;
    MinMaxSeries oscillator; ///< in parts in 10⁹
    Raster spectrogram;
};

struct ChannelRecord : analysis::Report {
    int channel = 1;
    std::optional<ChannelCharts> charts;
};

/// A row in the list of what went wrong on a channel.
struct LineEvent {
    enum class Type : std::uint8_t {
        fault,
        not_recorded, ///< a gap between joined files
        no_tone       ///< in the whole recording
    };

    int channel = 1;
    Type type = Type::fault;
    analysis::Fault fault{}; ///< of the other types, only the start and duration
};

struct FileRecord {
    std::string path;
    std::string name; ///< the path, or "standard input"
    AudioFormat format;
    Seconds duration;
    std::vector<std::string> warnings;
    std::vector<ChannelRecord> channels;
    std::optional<TimeOfDay> start_time = {};   ///< of the first sample
    std::optional<TimeOfDay> file_changed = {}; ///< in UTC, for a page that has no better date
    std::vector<LineEvent> events = {};         ///< those that an EventPrinter has yet to print
    double speed = 1;                           ///< how much faster than true it plays
    std::vector<std::string> joined = {};       ///< the paths, if there are several
};

} // namespace natlock::app
