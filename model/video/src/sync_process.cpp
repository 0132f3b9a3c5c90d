#include "sync_process.hpp"

#include <natlock/internal/statistics.hpp>
#include <natlock/video/inspection.hpp>

namespace natlock::video {
namespace {

/// A pulse further than this from where it is due belongs to another train.
constexpr Seconds timing_gate = 0.7_us;
/// The least share of the lines that makes a train.
constexpr double least_share = 0.25;

bool has_width(const SyncPulse& pulse, Seconds width) {
    return abs(pulse.width - width) < width / 4;
}

/// The first pulse of each field sync that is whole and has the standard's number of broad pulses.
std::vector<Seconds> field_syncs(std::span<const SyncPulse> pulses, const LineStandard& standard) {
    std::vector<Seconds> starts;
    const auto is_broad = [&](const SyncPulse& pulse) { return has_width(pulse, standard.broad_pulse); };
    for (auto first = pulses.begin(); (first = std::find_if(first, pulses.end(), is_broad)) != pulses.end();) {
        const auto end = std::find_if_not(first, pulses.end(), is_broad);
        const Seconds spread = standard.line_period() * (standard.broad_count - 1) / 2;
        if (end - first == standard.broad_count && abs((end - 1)->start - first->start - spread) < timing_gate) {
            starts.push_back(first->start);
        }
        first = end;
    }
    return starts;
}

/// Counts lines away from a known place, as a flywheel would: stray pulses are passed over and gaps are bridged.
template <class Iterator>
void count_lines(Iterator pulse, Iterator end, Seconds time, double line, Seconds period, std::vector<Line>& lines) {
    constexpr double longest_gap = 40;
    for (; pulse != end; ++pulse) {
        const double place = line + (pulse->start - time) / period;
        const double number = std::round(place);
        if (std::abs(number - line) > longest_gap) {
            return;
        }
        if (abs(period * (place - number)) < timing_gate) {
            lines.push_back({static_cast<int>(number), *pulse});
            time = pulse->start;
            line = number;
        }
    }
}

std::vector<Line> lines_around(Seconds field_sync, double line, std::span<const SyncPulse> line_syncs, Seconds period) {
    const auto after = std::partition_point(line_syncs.begin(), line_syncs.end(),
                                            [&](const SyncPulse& pulse) { return pulse.start < field_sync; });
    std::vector<Line> lines;
    count_lines(std::reverse_iterator{after}, line_syncs.rend(), field_sync, line, period, lines);
    std::reverse(lines.begin(), lines.end());
    count_lines(after, line_syncs.end(), field_sync, line, period, lines);
    return lines;
}

Raster number_lines_as(const LineStandard& standard, std::span<const SyncPulse> pulses, Seconds length) {
    std::vector<SyncPulse> line_syncs;
    std::copy_if(pulses.begin(), pulses.end(), std::back_inserter(line_syncs),
                 [&](const SyncPulse& pulse) { return has_width(pulse, standard.line_sync); });
    std::vector<Seconds> periods;
    std::vector<Volts> amplitudes;
    for (std::size_t i = 1; i < line_syncs.size(); ++i) {
        const Seconds period = line_syncs[i].start - line_syncs[i - 1].start;
        if (abs(period - standard.line_period()) < timing_gate) {
            periods.push_back(period);
            amplitudes.push_back(line_syncs[i].amplitude);
        }
    }
    const auto enough = static_cast<std::size_t>(std::max(8.0, least_share * (length * standard.line_frequency)));
    if (periods.size() < enough) {
        return {};
    }
    const Seconds period = median(periods);
    if (std::abs(period * standard.line_frequency - 1) > line_rate_tolerance.value()) {
        return {};
    }

    Raster raster{median(amplitudes), &standard, {}};
    for (const Seconds field_sync : field_syncs(pulses, standard)) {
        // The sync of one field starts with a line, and that of the other half way along one.
        for (const int half_line : {standard.first_broad, standard.first_broad + standard.lines}) {
            std::vector<Line> lines = lines_around(field_sync, half_line / 2.0, line_syncs, period);
            if (lines.size() >= std::max(enough, raster.lines.size())) {
                raster.lines = std::move(lines);
            }
        }
    }
    return raster;
}

} // namespace

Raster number_lines(std::span<const SyncPulse> pulses, Seconds length) {
    for (const LineStandard* standard : line_standards) {
        if (Raster raster = number_lines_as(*standard, pulses, length); raster.standard != nullptr) {
            return raster;
        }
    }
    return {};
}

} // namespace natlock::video
