#pragma once

#include "io/raw_video.hpp"

#include <natlock/dsp/units.hpp>

namespace natlock::app {

struct CompareSettings {
    std::string local;
    std::vector<std::string> remotes;
    Hertz rate;
    std::optional<VideoEncoding> encoding;
    bool json = false;
    std::string wav;
    std::string html;
};

void compare_video(const CompareSettings& settings);

} // namespace natlock::app
