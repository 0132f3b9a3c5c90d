#include "edges.hpp"

#include <algorithm>
#include <limits>

namespace natlock::decoding {
namespace {

/// Calls visit(step, cost) for each split from `from` to `to`, with the squared error of splitting there, less
/// that of splitting at `from`.
template <class Visit>
void walk_splits(const FrontEnd& front_end, const ToneFit& before, const ToneFit& after, Step from, Step to,
                 Visit visit) {
    const Window window = front_end.window(from, to);
    const Phasor turn_before = unit_phasor(before.turn);
    const Phasor turn_after = unit_phasor(after.turn);
    Phasor old_tone = before.at(from);
    Phasor new_tone = after.at(from);
    float cost = 0;
    visit(from, cost);
    for (Step step = from; step < to; ++step) {
        const Phasor value = value_at(window, step - from);
        cost += power_of(value - old_tone) - power_of(value - new_tone);
        visit(step + 1, cost);
        old_tone = times(old_tone, turn_before);
        new_tone = times(new_tone, turn_after);
    }
}

/// A split at a step falls half way between it and the step before.
SampleCount sample_of_split(const FrontEnd& front_end, Step split) {
    return std::llround(front_end.moment_of(static_cast<double>(split) - 0.5));
}

} // namespace

Step best_split(const FrontEnd& front_end, const ToneFit& before, const ToneFit& after, Step from, Step to) {
    Step best = from;
    float least = std::numeric_limits<float>::max();
    walk_splits(front_end, before, after, from, to, [&](Step step, float cost) {
        best = cost < least ? step : best;
        least = std::min(least, cost);
    });
    return best;
}

SampleCount place_change(const FrontEnd& front_end, const ToneFit& before, const ToneFit& after, Step rough, Step reach,
                         float noise) {
    using placing::longest_reach;
    const Step from = std::max(rough - std::min(reach, longest_reach), before.from);
    const Step to = std::max(from, std::min(rough + std::min(reach, longest_reach), after.to));
    std::array<float, 2 * longest_reach + 1> costs;
    Step best = from;
    float least = std::numeric_limits<float>::max();
    walk_splits(front_end, before, after, from, to, [&](Step step, float cost) {
        costs[static_cast<std::size_t>(step - from)] = cost;
        best = cost < least ? step : best;
        least = std::min(least, cost);
    });

    const double split = static_cast<double>(best) - 0.5;
    const double apart = wrapped(std::arg(times(after.middle, std::conj(before.middle))) + after.angle_at(split) -
                                 before.angle_at(split));
    const double shift = -apart / (after.turn - before.turn);
    const bool within = std::abs(shift) <= longest_reach;
    const Step meeting = within ? static_cast<Step>(std::ceil(split + shift)) : from - 1;
    const bool continuous =
        std::abs(shift) <= placing::sure_shift ||
        (meeting >= from && meeting <= to &&
         costs[static_cast<std::size_t>(meeting - from)] - least <= placing::continuous_nats * noise);
    return continuous ? std::llround(front_end.moment_of(split + shift)) : sample_of_split(front_end, best);
}

SampleCount place_edge(const FrontEnd& front_end, const ToneFit& tone, Edge edge, Step split, SampleCount newest) {
    // The split is at half amplitude. Come in from beyond the longest fade, to the first sample that leaves the quiet.
    const SampleCount rough = std::clamp<SampleCount>(sample_of_split(front_end, split), 0, newest + 1);
    const SampleCount inward = edge == Edge::start ? 1 : -1;
    const SampleCount fade = to_samples(placing::longest_fade, front_end.sample_rate());
    const SampleCount quiet_from = edge == Edge::start ? rough - 2 * fade : rough + fade;
    if (edge == Edge::start ? rough < fade * 3 / 4 : rough > newest - fade * 3 / 4) {
        return edge == Edge::start ? 0 : newest + 1;
    }
    float low = std::numeric_limits<float>::max();
    float high = std::numeric_limits<float>::lowest();
    for (SampleCount i = std::min(quiet_from, newest); i <= std::min(quiet_from + fade, newest); ++i) {
        low = std::min(low, front_end.sample(i));
        high = std::max(high, front_end.sample(i));
    }
    const float amplitude = std::sqrt(tone.power);
    const float margin = high - low + 1e-5F * amplitude;
    if (!(margin < placing::quiet_swing * amplitude)) {
        return rough;
    }
    for (SampleCount i = std::min(rough - inward * fade, newest); std::abs(i - rough) <= fade && i <= newest;
         i += inward) {
        if (front_end.sample(i) > high + margin || front_end.sample(i) < low - margin) {
            // A sine that starts from zero phase starts with a sample of 0.
            const bool from_zero =
                std::abs(front_end.sample(i) - (low + high) / 2) <
                1.2 * amplitude * two_pi * (front_end.frequency_at(tone.turn) / front_end.sample_rate());
            return edge == Edge::end ? i + 1 : std::max<SampleCount>(from_zero ? i - 1 : i, 0);
        }
    }
    return rough;
}

} // namespace natlock::decoding
