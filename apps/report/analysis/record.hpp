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
    Hertz spectrogram_row;
};

struct ChannelRecord : analysis::Report {
    int channel = 1;
    std::optional<ChannelCharts> charts;
};

struct FileRecord {
    std::string path;
    std::string name; ///< the path, or "standard input"
    AudioFormat format;
    Seconds duration;
    std::vector<std::string> warnings;
    std::vector<ChannelRecord> channels;
    std::optional<TimeOfDay> start_time = {}; ///< of the first sample
};

} // namespace natlock::app
