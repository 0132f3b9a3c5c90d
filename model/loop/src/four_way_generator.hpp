#pragma once

#include "model/loop/src/simulation.hpp"

#include <algorithm>

namespace natlock::loop {

/// The four-way error signal generator (GE1M/540). Its channels share the mixing point's syncs and nothing else: each
/// has its own comparators, coder, control line and source.
class FourWayGenerator {
public:
    static constexpr std::size_t most_sources = 4;

    /// A channel for each start. They have the rest of the scenario in common, but each line has noise of its own.
    FourWayGenerator(Scenario scenario, std::span<const Start> starts) {
        for (const Start& start : starts) {
            scenario.start = start;
            channels_.emplace_back(scenario);
            if (scenario.tone) {
                ++scenario.tone->line.seed;
            }
        }
    }

    void step() {
        for (Simulation& channel : channels_) {
            channel.step();
        }
    }
    [[nodiscard]] bool finished() const {
        return std::all_of(channels_.begin(), channels_.end(), [](const Simulation& one) { return one.finished(); });
    }
    [[nodiscard]] std::span<const Simulation> channels() const { return channels_; }

private:
    std::vector<Simulation> channels_;
};

} // namespace natlock::loop
