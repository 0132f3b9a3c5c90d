#pragma once

#include <natlock/analysis/report.hpp>

#include <string>

namespace natlock::app {

using analysis::Status;

/// A finding, or the like, as one plain sentence. In an HTML report, one with a time has a button that zooms the charts
/// to it.
struct Remark {
    Status status = Status::note;
    std::string text{};
    std::optional<Seconds> start{};
    Seconds length{};
};

} // namespace natlock::app
