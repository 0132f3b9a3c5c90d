#pragma once

#include <natlock/analysis/report.hpp>

#include <deque>

namespace natlock::analysis {

/// Finds drift from the steps that cancel it: a fast source is retarded as quickly as it gains.
class DriftMeter {
public:
    static constexpr Seconds memory = 60_s;
    static constexpr Seconds shortest_time = 5_s;
    /// Trims can come 12.5 times a second. Near that, timing steps may be sent for their trims, whatever the error.
    static constexpr Hertz trimming_rate = 9_Hz;

    /// A step, which is worth `size` of the usual ones.
    void add(Seconds time, Command command, int size = 1);
    /// Nothing if the time is too short, or the steps could not keep up.
    [[nodiscard]] std::optional<Drift> between(Seconds from, Seconds to) const;
    /// Whether the two halves of a time show much the same drift. If not, the steps may be taking out an error.
    [[nodiscard]] bool steady(Seconds from, Seconds to) const;
    /// Whether trains came at the trimming rate, with no colour steps to show that the timing was right.
    [[nodiscard]] bool trimming(Seconds from, Seconds to) const;

    struct Step {
        Seconds time;
        int sense; ///< times its size
    };

private:
    std::deque<Step> timing_;
    std::deque<Step> colour_;
};

} // namespace natlock::analysis
