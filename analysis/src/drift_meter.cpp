#include "drift_meter.hpp"

#include <natlock/internal/statistics.hpp>
#include <natlock/loop/source.hpp>

#include <algorithm>
#include <vector>

namespace natlock::analysis {
namespace {

/// So many steps in consecutive pictures are taking out an error, not following a drift.
constexpr int slewing_steps = 12;
/// Unless the trains around it are nearly as long: it must be this many times longer.
constexpr int lone_slew_ratio = 3;
/// A drift is steady if it changes by no more than this share, or this much: half of its accuracy.
constexpr double steady_share = 0.05;
constexpr FrequencyOffset steady_drift = 5_ppb;
/// So many colour steps show that a colour loop is at work.
constexpr int working_colour_steps = 8;

struct StepRate {
    Hertz net; ///< advances, less retards
    int count = 0;
    double trains = 0;
    bool one_way = false;
    Seconds slewing_until;
    Seconds lone_slew_until; ///< the end of the last slew that is far longer than the usual train
};

StepRate rate_of(const std::deque<DriftMeter::Step>& steps, Seconds from, Seconds to) {
    struct Train {
        Seconds start;
        Seconds end;
        int net;
    };
    std::vector<Train> trains;
    StepRate rate;
    int net = 0;
    for (const DriftMeter::Step& step : steps) {
        if (step.time <= from) {
            continue;
        }
        if (trains.empty() || step.time - trains.back().end > 1.5 * picture_period) {
            trains.push_back({step.time, step.time, 0});
        }
        trains.back().end = step.time;
        trains.back().net += step.sense;
        rate.slewing_until = std::abs(trains.back().net) >= slewing_steps ? step.time : rate.slewing_until;
        net += step.sense;
        rate.count += std::abs(step.sense);
    }
    std::vector<int> lengths(trains.size());
    std::transform(trains.begin(), trains.end(), lengths.begin(), [](Train train) { return std::abs(train.net); });
    const int usual = trains.size() > 2 ? median(lengths) : 0;
    for (const Train& train : trains) {
        if (std::abs(train.net) >= std::max(slewing_steps, lone_slew_ratio * usual)) {
            rate.lone_slew_until = train.end;
        }
    }
    rate.trains = static_cast<double>(trains.size());
    rate.one_way = std::abs(net) == rate.count;
    rate.net = net / (to - from);
    // A few regular trains are better timed than counted: the count depends on where the window's ends fall.
    if (rate.one_way && trains.size() >= 2) {
        const Seconds spread = trains.back().end - trains.front().end;
        const Seconds interval = spread / static_cast<double>(trains.size() - 1);
        if (std::max(trains.front().start - from, to - trains.back().end) <= 1.1 * interval) {
            rate.net = (net - trains.front().net) / spread;
        }
    }
    return rate;
}

} // namespace

void DriftMeter::add(Seconds time, Command command, int size) {
    const int sense = size * (fine_sense(command) + colour_sense(command));
    if (sense == 0) {
        return;
    }
    std::deque<Step>& steps = colour_sense(command) == 0 ? timing_ : colour_;
    steps.push_back({time, sense});
    while (steps.front().time < time - memory) {
        steps.pop_front();
    }
}

bool DriftMeter::steady(Seconds from, Seconds to) const {
    const auto drift_of = [](const StepRate& rate) { return FrequencyOffset{rate.net * DriveUnit::step()}; };
    const Seconds start = std::max(from, rate_of(timing_, from, to).lone_slew_until);
    const FrequencyOffset whole = drift_of(rate_of(timing_, start, to));
    const FrequencyOffset later = drift_of(rate_of(timing_, (start + to) / 2, to));
    return to - start >= 2 * shortest_time && abs(later - whole) <= std::max(steady_share * abs(whole), steady_drift);
}

bool DriftMeter::trimming(Seconds from, Seconds to) const {
    return rate_of(timing_, from, to).trains > trimming_rate * (to - from) &&
           rate_of(colour_, from, to).count < working_colour_steps;
}

std::optional<Drift> DriftMeter::between(Seconds from, Seconds to) const {
    if (to - from < shortest_time) {
        return std::nullopt;
    }
    const StepRate timing = rate_of(timing_, from, to);
    const StepRate colour = rate_of(colour_, from, to);
    if (timing.lone_slew_until > from) {
        return between(timing.lone_slew_until, to);
    }
    const bool colour_slewed = colour.slewing_until > from;
    if (colour_slewed && timing.count == 0) {
        return between(colour.slewing_until, to);
    }
    const FrequencyOffset by_timing{-(timing.net * DriveUnit::step())};
    const FrequencyOffset by_colour{-(colour.net * subcarrier_time(PhaseShifter::step()))};

    // Colour steps are 19 times finer, so they are preferred unless the timing steps rule their answer out. Timing
    // can cross its dead space unseen, even against its steps, each of which trims the oscillator and may reverse its
    // drift. A few stray colour steps are not trusted that far.
    const Seconds unseen = (to - from) * (by_colour - by_timing).value() * (by_timing < 0_ppb ? -1 : 1);
    const Seconds slack = 2 * (ComparatorLimits{}.fine + DriveUnit::step());
    const bool stray = timing.one_way && colour.count < working_colour_steps;
    const bool agree = unseen <= slack && -unseen <= (stray ? 2 * DriveUnit::step() : slack);
    const bool use_colour = colour.count > 0 && !colour_slewed && (agree || timing.count == 0);
    return Drift{(use_colour ? by_colour : by_timing) + 0_ppb, to - from};
}

} // namespace natlock::analysis
