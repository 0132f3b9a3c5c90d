#include "room.hpp"

#include "events.hpp"
#include "tap_sums.hpp"

namespace natlock::line {
namespace {

/// A decay time is the time to fall this far.
constexpr Decibels decay_depth = 60_dB;
/// Reflections come on the samples of this rate, so that a seed gives the same room at every multiple of it.
constexpr Hertz reflection_grid = lowest_sample_rate;

} // namespace

SampleHistory Room::empty_history(Hertz sample_rate) {
    constexpr auto run = static_cast<SampleCount>(longest_run);
    return SampleHistory{to_samples(greatest_line_settings.room_decay + 1 / reflection_grid, sample_rate) + run, run};
}

// The envelope's amplitude `a` falls from 1, and leaves a² of the energy still to come. It is cut into equal steps,
// each with one reflection that has the step's energy. So reflections are densest where they are strongest.
void Room::configure(Hertz sample_rate, const LineSettings& settings) noexcept {
    count_ = 0;
    if (settings.room_decay == 0_s) {
        return;
    }
    Random random{settings.seed, static_cast<std::uint64_t>(Stream::room)};
    const double step = 1 / static_cast<double>(reflections_.size());
    for (std::size_t n = reflections_.size(); n > 0; --n) {
        const double top = static_cast<double>(n) * step;
        const double energy = step * (2 * top - step) / power_ratio(settings.direct_to_reverberant);
        const double depth = std::min(-from_amplitude_ratio(top - step * random.uniform()) / decay_depth, 1.0);
        const SampleCount on_grid = 1 + static_cast<SampleCount>(settings.room_decay * depth * reflection_grid);
        const SampleCount delay = to_samples(to_seconds(on_grid, reflection_grid), sample_rate);
        if (count_ == 0 || reflections_[count_ - 1].delay != delay) {
            reflections_[count_++] = {delay, 0};
        }
        // Two that fall on one sample add their energies.
        float& gain = reflections_[count_ - 1].gain;
        gain = static_cast<float>(std::copysign(std::sqrt(gain * gain + energy), random.uniform(-1, 1)));
    }
}

void Room::process(const SampleHistory& history, std::span<float> samples) const noexcept {
    const SampleCount size = std::ssize(samples);
    std::array<Tap, most_reflections> taps;
    std::size_t whole = 0;
    for (; whole < count_ && history.end() - reflections_[whole].delay >= size; ++whole) {
        const Reflection& reflection = reflections_[whole];
        taps[whole] = {history.frame(history.end() - reflection.delay - size, size).data(), reflection.gain};
    }
    add_taps(std::span{taps}.first(whole), samples);
    // The later ones arrive part of the way through, if at all.
    for (const Reflection& reflection : std::span{reflections_}.subspan(whole, count_ - whole)) {
        if (const SampleCount arrived = history.end() - reflection.delay; arrived > 0) {
            const std::span<const float> source = history.frame(0, arrived);
            add_taps(std::array{Tap{source.data(), reflection.gain}}, samples.last(source.size()));
        }
    }
}

} // namespace natlock::line
