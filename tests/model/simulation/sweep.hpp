#pragma once

// Seeded sweeps of the closed loop. Each prints the figure that the docs quote.

#include "tests/model/simulation/runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace natlock::simulation {

/// The standard distributions differ between libraries, so the engine is used directly.
class Dice {
public:
    explicit Dice(std::uint32_t seed) : engine_{seed} {}
    double between(double low, double high) { return low + (high - low) * static_cast<double>(engine_()) / 0x1p32; }
    /// Evenly spread by ratio.
    double by_ratio(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
    bool one_in(int count) { return between(0, count) < 1; }
    int below(std::size_t count) { return static_cast<int>(engine_() % count); }
    double sign() { return between(-1, 1) < 0 ? -1 : 1; }

    /// Any start. One in four is a corner: the longest way round, the most drift, and the longest delay.
    Scenario scenario() {
        Scenario scenario{.controller = ControllerKind::predictive};
        const bool corner = ++count_ % 4 == 0;
        // Half of the rest are spread by ratio, down to 10 ns, or none would start within the fine range.
        const double size = corner ? between(0.999, 1) : count_ % 2 == 0 ? between(0, 1) : std::exp(between(-15, 0));
        scenario.start = {40_ms * size * sign(), 180_deg * between(-1, 1),
                          300_ppb * (corner ? sign() : between(-1, 1))};
        scenario.delay = 500_ms * between(corner ? 0.9 : 0, 1);
        return scenario;
    }

    ToneSettings line_at(Decibels signal_to_noise) {
        ToneSettings tone;
        tone.line.signal_to_noise = signal_to_noise;
        tone.line.seed = engine_();
        return tone;
    }

private:
    std::mt19937 engine_;
    int count_ = 0;
};

/// The options with which natlock simulate repeats a run.
inline std::string options_for(const Scenario& scenario) {
    const Start& start = scenario.start;
    return fmt::format("--timing-error {} --phase-error {} --drift-ppb {} --delay {} --mode {}{}{} --seed {}",
                       start.timing_error.value(), start.phase_error.value(), start.drift / 1_ppb,
                       scenario.delay.value(), name_of(scenario.mode), scenario.rubidium ? " --rubidium" : "",
                       scenario.burst ? "" : " --standard mono", scenario.tone ? scenario.tone->line.seed : 1);
}

/// Checks a figure for each of many starts.
template <class Measure>
void sweep(std::string_view what, int starts, double limit, Measure measure) {
    Dice dice{1971};
    std::vector<double> figures;
    for (int run = 0; run < starts; ++run) {
        Scenario scenario = dice.scenario();
        figures.push_back(measure(scenario, dice));
        INFO(options_for(scenario));
        CHECK(figures.back() <= limit);
    }
    std::sort(figures.begin(), figures.end());
    fmt::print("{}: {} starts, median {:.2f}, worst {:.2f}\n", what, starts, figures[figures.size() / 2],
               figures.back());
}

} // namespace natlock::simulation
