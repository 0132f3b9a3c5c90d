#pragma once

#include <natlock/analysis/report.hpp>

#include <deque>

namespace natlock::analysis {

/// Finds drift from the steps that cancel it: a fast source is retarded as quickly as it gains.
class DriftMeter {
public:
    static constexpr Seconds memory = 60_s;
    static constexpr Seconds shortest_time = 5_s;

    /// The command that a picture pulse met.
    void add(Seconds time, Command command);
    /// Nothing if the time is too short, or the steps could not keep up.
    [[nodiscard]] std::optional<Drift> between(Seconds from, Seconds to) const;

    struct Step {
        Seconds time;
        int sense;
    };

private:
    std::deque<Step> timing_;
    std::deque<Step> colour_;
};

} // namespace natlock::analysis
