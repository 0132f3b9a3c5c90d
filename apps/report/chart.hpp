#pragma once

// The description of a chart in an HTML report. All text is plain text.

#include "report/series.hpp"
#include "report/time_of_day.hpp"

#include <optional>
#include <string>
#include <vector>

namespace natlock::app {

enum class Scale : std::uint8_t {
    linear,
    log,
    signed_log, ///< logarithmic each side of zero, and linear within about ±1 unit
    time        ///< seconds, shown as a clock; these axes zoom together
};

/// A stretch of a time axis for which there are no data.
struct NotRecorded {
    Seconds start;
    Seconds end;
};

struct Axis {
    std::string label{};
    std::string unit{}; ///< on a signed_log axis, "ns" is shown as ns, µs, ms or s
    Scale scale = Scale::linear;
    /// The ends of the axis. An open end follows the data; on the y axis, the data in view.
    std::optional<double> low{};
    std::optional<double> high{};
    double least_span = 0;                 ///< keeps a steady value from being magnified into noise
    std::optional<TimeOfDay> start_time{}; ///< with this, a time axis shows the time of day
    double speed = 1;                      ///< seconds of the day in each second along the axis
    std::vector<NotRecorded> gaps{};
};

/// The x axis of most charts.
Axis time_axis(Seconds duration);

enum class Mark : std::uint8_t {
    line,   ///< x never decreases, except on a square chart
    steps,  ///< each value holds until the next
    points, ///< a different shape for each trace
    targets ///< open boxes, as on a graticule
};

struct Trace {
    std::string name{}; ///< in the legend and the readout
    std::vector<Point> points{};
    Mark mark = Mark::line;
    std::vector<std::string> labels{}; ///< written beside the points, if given
};

/// A dashed level line, right across or between two values of x. A label may be empty.
struct Limit {
    std::string label{};
    double y = 0;
    std::optional<double> from_x{};
    std::optional<double> to_x{};
};

/// An upright line at an event or, with `to_x`, a shaded range.
struct Marker {
    std::string label{};
    double x = 0;
    std::optional<double> to_x{};
};

/// One row of a timeline.
struct Lane {
    std::string name{};
    std::vector<Stretches::Stretch> stretches{};
    bool is_fault = false;
    bool breaks_tone = false; ///< a spectrogram in the same part hides those of its columns that would blur a stretch
};

/// A row for each command, highest tone at the top, and no-tone below them.
std::vector<Lane> command_lanes(const CommandTimeline& timeline);

/// A picture that fills both axes, whose ends must be given: a spectrogram.
struct Raster {
    /// A finer picture of a short time, shown in place of the whole one on zooming in.
    struct CloseUp {
        Seconds start;
        Seconds column_length;
        std::size_t rows = 0;
        double row_height = 0;
        std::vector<std::uint8_t> cells{};
    };

    std::size_t rows = 0;
    std::vector<std::uint8_t> cells{}; ///< column after column, each from the bottom up
    double low = 0;                    ///< what a cell of 0 stands for
    double high = 1;                   ///< what a cell of 255 stands for
    std::string unit{};
    double row_height = 1;                  ///< in the unit of the y axis; rows are centred on its multiples
    std::optional<Seconds> column_length{}; ///< without it, the columns share the x axis equally
    std::vector<CloseUp> close_ups{};       ///< in order of time
};

enum class Shape : std::uint8_t {
    wide,
    half,  ///< two stand side by side
    square ///< as half, with equal scales about the origin: x.high is the radius
};

struct Chart {
    std::string title{};
    Axis x{};
    Axis y{};
    std::vector<Trace> traces{};
    std::vector<Limit> limits{};
    std::vector<Marker> markers{};
    std::vector<Lane> lanes{}; ///< these take the place of the y axis
    std::optional<Raster> raster{};
    Shape shape = Shape::wide;
    std::string note{}; ///< under the chart
};

/// The chart as the page's script reads it: JSON that is safe inside a script element.
std::string chart_json(const Chart& chart);

} // namespace natlock::app
