#include <natlock/video/inspection.hpp>

#include "burst_locked_oscillator.hpp"
#include "chrominance_unit.hpp"

#include <natlock/internal/statistics.hpp>
#include <natlock/internal/window.hpp>

#include <algorithm>

namespace natlock::video {
namespace {

constexpr Seconds trace_step = 10_ns;
constexpr Seconds edge_reach = 1.3_us;
constexpr Seconds burst_margin = 0.5_us;
constexpr Seconds vector_gate = 0.9_us;
constexpr Seconds vector_step = 0.1_us;

/// The signal between its samples, by Lanczos interpolation.
double value_at(std::span<const float> volts, double place) {
    constexpr int reach = 6;
    const auto below = static_cast<SampleCount>(place);
    double sum = 0;
    for (SampleCount i = below - reach + 1; i <= below + reach; ++i) {
        const double distance = place - static_cast<double>(i);
        const auto index = static_cast<std::size_t>(std::clamp<SampleCount>(i, 0, std::ssize(volts) - 1));
        sum += volts[index] * sinc(distance) * sinc(distance / reach);
    }
    return sum;
}

/// A line from the middle of a field, so that it has a burst; in PAL, one whose V axis is upright.
const Line& line_to_show(const Raster& raster, const std::optional<LockedSubcarrier>& subcarrier) {
    const int lines = raster.standard->lines;
    const bool even = !subcarrier || subcarrier->upright_on_even.value_or(true);
    const auto found = std::find_if(raster.lines.begin(), raster.lines.end(), [&](const Line& line) {
        const int place = (2 * line.number % lines + lines) % lines;
        return place > lines / 4 && place < 3 * lines / 4 && (line.number % 2 == 0) == even;
    });
    return found == raster.lines.end() ? raster.lines.front() : *found;
}

std::vector<Display::Point> vectorscope_targets(const LineStandard& standard) {
    std::vector<Display::Point> targets;
    for (const Rgb& bar : std::span{colour_bars}.subspan(1, 6)) {
        const Chroma chroma = ChrominanceUnit::matrix(bar) * (standard.white - standard.black).value();
        targets.push_back({chroma.real(), chroma.imag()});
    }
    const Chroma burst = ChrominanceUnit::burst_of(*standard.colour);
    targets.push_back({burst.real(), burst.imag()});
    for (std::size_t i = 0, upright = targets.size(); standard.colour->v_switch && i < upright; ++i) {
        targets.push_back({targets[i].x, -targets[i].y});
    }
    return targets;
}

} // namespace

/// What the units found on the way to the Reading.
struct PictureAnalysis::State {
    Hertz sample_rate;
    Raster raster;
    std::optional<LockedSubcarrier> subcarrier;
};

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

    LinearRegression train;
    for (const Line& line : found->raster.lines) {
        train.add(line.number, line.sync.start.value());
    }
    const double place = train.x_at(middle.value());
    const double picture = std::floor(place / standard.lines);
    reading_.timing = {&standard, place - picture * standard.lines, Seconds{train.slope()}, Seconds{train.rms_error()}};

    if (standard.colour) {
        found->subcarrier = lock_to_bursts(volts, sample_rate, found->raster.lines, *standard.colour, middle);
    }
    if (found->subcarrier) {
        reading_.burst = {found->subcarrier->burst, found->subcarrier->phase, std::nullopt,
                          found->subcarrier->reverses};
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

Display PictureAnalysis::display(std::span<const float> volts, const PictureAnalysis& reference) const {
    if (!reading_.timing) {
        return {};
    }
    const State& signal = *state_;
    const Hertz sample_rate = signal.sample_rate;
    const SyncPulse& sync = line_to_show(signal.raster, signal.subcarrier).sync;
    const auto trace = [&](Seconds zero, Seconds from, Seconds to) {
        std::vector<Display::Point> points;
        for (Seconds time = from; time <= to; time += trace_step) {
            points.push_back({time.value(), value_at(volts, (zero + time) * sample_rate) - sync.blanking.value()});
        }
        return points;
    };
    Display display{trace(sync.start, -edge_reach, edge_reach), {}, {}, {}};
    if (!signal.subcarrier) {
        return display;
    }

    const LineStandard& standard = *signal.raster.standard;
    const ColourSystem& colour = *standard.colour;
    const LockedSubcarrier carrier = reference.state_->subcarrier.value_or(*signal.subcarrier);
    const double cycles = colour.subcarrier * (sync.start - carrier.origin) + carrier.phase_at(sync.start) / 360_deg;
    display.burst = trace(sync.start - std::remainder(cycles, 1.0) / colour.subcarrier,
                          colour.burst_start - burst_margin, colour.burst_start + colour.burst_length + burst_margin);

    const Demodulator demodulator{colour.subcarrier, vector_gate, carrier.origin, sample_rate};
    const Seconds end = sync.start + 2 * standard.line_period(); // both senses of the V axis
    for (Seconds time = sync.start; time < end; time += vector_step) {
        if (const auto phasor = demodulator.at(volts, time)) {
            const auto vector = *phasor * std::polar(1.0, to_radians(180_deg - carrier.phase_at(time)));
            display.vectors.push_back({vector.real(), vector.imag()});
        }
    }
    display.targets = vectorscope_targets(standard);
    return display;
}

Reading read_picture(std::span<const float> volts, Hertz sample_rate) {
    return PictureAnalysis{volts, sample_rate}.reading();
}

} // namespace natlock::video
