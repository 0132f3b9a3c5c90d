#pragma once

#include "report/series.hpp"

#include <natlock/video/inspection.hpp>

#include <string>

namespace natlock::app {

/// One source against the local video, in the last picture that both had, or in the one before if only that is steady.
struct SourceResult {
    std::string name;
    Seconds end; ///< of that picture
    video::Reading local;
    video::Reading remote;
    video::Comparison comparison;
    bool steady = false; ///< whether both were, in the very last picture

    // For the HTML report alone.
    video::Display local_display;
    video::Display remote_display;
    MinMaxSeries timing_ns;
    MinMaxSeries phase_deg;
    CommandTimeline commands;
    Seconds recorded;

    /// Call after each picture.
    void record(const video::Comparison& picture, Seconds picture_end);
};

std::string video_text(const std::vector<SourceResult>& results);
std::string video_json(const std::vector<SourceResult>& results);
std::string video_html(const std::string& local_name, const std::vector<SourceResult>& results);

} // namespace natlock::app
