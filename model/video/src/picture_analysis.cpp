#include "picture_analysis.hpp"

#include "fit.hpp"

namespace natlock::video {

PictureAnalysis::PictureAnalysis(std::span<const float> volts, Hertz sample_rate) {
    const Seconds length = to_seconds(std::ssize(volts), checked_rate(sample_rate));
    const Seconds middle = length / 2;
    const auto found =
        std::make_shared<State>(State{sample_rate, number_lines(separate_syncs(volts, sample_rate), length), {}});
    state_ = found;
    reading_.sync = found->raster.sync;
    if (found->raster.lines.empty()) {
        return;
    }
    const LineStandard& standard = *found->raster.standard;

    std::vector<Point> edges;
    edges.reserve(found->raster.lines.size());
    for (const Line& line : found->raster.lines) {
        edges.push_back({static_cast<double>(line.number), line.sync.start.value()});
    }
    const StraightLine train{edges};
    const double place = train.x_at(middle.value());
    const double picture = std::floor(place / standard.lines);
    reading_.timing = {&standard, place - picture * standard.lines, Seconds{train.slope()}, Seconds{train.rms_error()}};

    if (standard.colour) {
        found->subcarrier = lock_to_bursts(volts, sample_rate, found->raster.lines, *standard.colour, middle);
    }
    if (found->subcarrier) {
        reading_.burst = {found->subcarrier->burst, found->subcarrier->phase, std::nullopt};
        // PAL analysis. A picture has an odd number of lines, so the V axis is upright on line 1 of every other one.
        if (const std::optional<bool> upright_on_even = found->subcarrier->upright_on_even) {
            reading_.burst->second_picture = *upright_on_even != (std::fmod(picture, 2) == 0);
        }
    }
    constexpr Seconds longest_gap = 1_ms; // a field sync, with its equalising pulses, is shorter
    steady_ = found->raster.lines.front().sync.start < longest_gap &&
              found->raster.lines.back().sync.start > length - longest_gap &&
              !(found->subcarrier && found->subcarrier->jumped);
}

Reading read_picture(std::span<const float> volts, Hertz sample_rate) {
    return PictureAnalysis{volts, sample_rate}.reading();
}

} // namespace natlock::video
