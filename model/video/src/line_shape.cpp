#include "line_shape.hpp"

#include "chrominance_unit.hpp"

#include <algorithm>

namespace natlock::video {
namespace {

constexpr Seconds picture_rise = 300_ns;
constexpr Seconds burst_gate_rise = 30_ns; // the chrominance filter shapes the burst

/// A sine-squared edge from 0 to 1, half way at time zero. It spends 59% of its length between 10% and 90%.
double edge(Seconds time, Seconds rise) {
    const double place = time / (rise / 0.59);
    return std::abs(place) < 0.5 ? 0.5 + 0.5 * std::sin(std::numbers::pi * place) : (place > 0 ? 1 : 0);
}

double pulse(Seconds time, Seconds start, Seconds end, Seconds rise) {
    return edge(time - start, rise) - edge(time - end, rise);
}

LinePlan::Half plan_of_half(const LineStandard& standard, int half_line) {
    // Each field is `lines` half lines long. Count from its first equalising pulse.
    const int start = standard.first_broad - standard.equalising_count;
    const int place = (half_line - start + standard.lines) % standard.lines;
    if (place < 2 * standard.equalising_count + standard.broad_count) {
        const int broad = place - standard.equalising_count;
        return {broad >= 0 && broad < standard.broad_count ? standard.broad_pulse : standard.equalising_pulse, false};
    }
    return {half_line % 2 == 0 ? standard.line_sync : 0_s, place + start >= standard.first_active};
}

/// Bruch blanking: nine lines, placed so that each field's bursts start and end with the V axis upright.
/// For fields 1 to 4 they are lines 623 to 6, 310 to 318, 622 to 5 and 311 to 319.
bool in_bruch_blanking(const LineStandard& standard, int line) {
    constexpr int blanked_lines = 9;
    const int field = (2 * line + standard.lines / 2) / standard.lines; // that of the nearest field sync
    const int field_sync = field * standard.lines / 2;
    const int first = field_sync + field_sync % 2 * (field % 2 == 0 ? -1 : 1) - 3;
    return line >= first && line < first + blanked_lines;
}

/// The picture as columns of equal width, in volts above blanking.
std::vector<Rgb> columns_of(const GeneratorSettings& settings) {
    const double black = settings.standard.black.value();
    const double white = settings.standard.white.value();
    std::vector<Rgb> columns;
    if (settings.pattern == Pattern::staircase) {
        for (const double percent : settings.steps) { // the GE4/509 adds no set-up
            columns.push_back({white * percent / 100, white * percent / 100, white * percent / 100});
        }
    } else if (settings.pattern == Pattern::bars) {
        for (const Rgb& bar : colour_bars) {
            columns.push_back({std::lerp(black, white, bar.red), std::lerp(black, white, bar.green),
                               std::lerp(black, white, bar.blue)});
        }
    } else {
        columns.push_back({black, black, black});
    }
    return columns;
}

Rgb picture_at(Seconds time, const LinePlan& plan, const LineStandard& standard, std::span<const Rgb> columns) {
    const Seconds line = standard.line_period();
    const Seconds from = plan.halves[0].active ? standard.picture_start : line / 2 + standard.picture_start;
    const Seconds to = (plan.halves[1].active ? line : line / 2) - standard.front_porch;
    const Seconds width = (line - standard.front_porch - standard.picture_start) / static_cast<double>(columns.size());
    Rgb sum;
    Seconds start = standard.picture_start;
    for (const Rgb& column : columns) {
        if (start + width > from && start < to && from < to) {
            const double share = pulse(time, std::max(start, from), std::min(start + width, to), picture_rise);
            sum = {sum.red + share * column.red, sum.green + share * column.green, sum.blue + share * column.blue};
        }
        start += width;
    }
    return sum;
}

} // namespace

LinePlan plan_of_line(const LineStandard& standard, int line) {
    LinePlan plan{{plan_of_half(standard, 2 * line), plan_of_half(standard, 2 * line + 1)}};
    plan.burst = standard.colour && plan.halves[0].pulse == standard.line_sync &&
                 !(standard.colour->v_switch && in_bruch_blanking(standard, line));
    return plan;
}

std::vector<ShapePoint> shape_of_line(const LinePlan& plan, const GeneratorSettings& settings) {
    const LineStandard& standard = settings.standard;
    const Seconds interval = standard.line_period() / shape_intervals;
    const Seconds half = standard.line_period() / 2;
    const std::vector<Rgb> columns = columns_of(settings);

    std::vector<ShapePoint> shape(shape_intervals + 2); // one to spare, for rounding at the end of the line
    std::vector<Rgb> picture(shape.size());
    std::vector<double> burst_gate(shape.size());
    for (std::size_t i = 0; i < shape.size(); ++i) {
        const Seconds time = interval * static_cast<double>(i) - shape_lead;
        const double syncs = pulse(time, 0_s, plan.halves[0].pulse, standard.sync_rise) +
                             pulse(time, half, half + plan.halves[1].pulse, standard.sync_rise);
        picture[i] = picture_at(time, plan, standard, columns);
        shape[i].luminance = static_cast<float>(picture[i].luminance() - standard.sync.value() * syncs);
        if (plan.burst) {
            const Seconds start = standard.colour->burst_start;
            burst_gate[i] = pulse(time, start, start + standard.colour->burst_length, burst_gate_rise);
        }
    }
    if (standard.colour) {
        const std::vector<Chroma> chroma =
            ChrominanceUnit{*standard.colour, settings.chrominance, interval}.process(picture, burst_gate);
        for (std::size_t i = 0; i < shape.size(); ++i) {
            shape[i].u = static_cast<float>(chroma[i].real());
            shape[i].v = static_cast<float>(chroma[i].imag());
        }
    }
    return shape;
}

} // namespace natlock::video
