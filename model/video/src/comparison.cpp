#include <natlock/video/comparison.hpp>

#include "sync_monitor.hpp"

#include <algorithm>

namespace natlock::video {
namespace {

/// How many lines the remote signal is behind, by the shorter way round a sequence of two or four fields.
double lines_late(const Reading& local, const Reading& remote, int fields) {
    const int picture = local.timing->standard->lines;
    const bool other_picture = fields == 4 && local.burst->second_picture != remote.burst->second_picture;
    const double late = local.timing->position - remote.timing->position + (other_picture ? picture : 0);
    // Exactly half way round counts as late, so that rounding cannot flip the command to and fro.
    const double tie = 3_ns / local.timing->line_period;
    return std::remainder(late - tie, picture * fields / 2.0) + tie;
}

} // namespace

bool has_pulses(const Reading& signal) {
    const std::optional<Decibels> level = sync_level(signal);
    return level && pulses_limits.lights(-*level, false);
}

Comparison SourceComparator::compare(const Reading& local, const Reading& remote) noexcept {
    Comparison result{{}, 2, Command::normal, {}, sync_level(remote), burst_level(remote)};
    Lamps& lamps = result.lamps;
    lamps.pulses = has_pulses(remote);
    // The monitor mutes a burst that is too small, so the comparators do not see it either.
    lamps.colour = has_colour(remote, lamps_.colour);
    local_colour_ = has_colour(local, local_colour_);

    std::optional<Observation> seen;
    if (lamps.pulses && has_pulses(local) && local.timing && remote.timing &&
        local.timing->standard == remote.timing->standard) {
        const Seconds line = local.timing->line_period;
        const bool colour = lamps.colour && local_colour_;
        result.fields = colour && local.burst->second_picture && remote.burst->second_picture ? 4 : 2;
        const double late = lines_late(local, remote, result.fields);
        result.error = {line * late, std::nullopt};
        // Mixed syncs repeat every picture, so Timed does not depend on the PAL sequence.
        lamps.timed = timed_limits.lights(abs(line * lines_late(local, remote, 2)), lamps_.timed);
        if (colour) {
            result.error->phase_error = shorter_way(local.burst->phase - remote.burst->phase);
            const bool v_switches_agree = result.fields == 4
                                              ? std::llround(late) % 2 == 0
                                              : !local.burst->second_picture && !remote.burst->second_picture;
            lamps.phased = v_switches_agree && phased_limits.lights(abs(*result.error->phase_error), lamps_.phased);
        }
        // The sync comparator wraps at the nominal length, which the measured sequence may just exceed.
        const Seconds half_way = picture_period * result.fields / 4;
        seen = {std::clamp(result.error->timing_error, -half_way, half_way), result.error->phase_error};
    }
    result.command = by_precedence(sync_.compare(seen), subcarrier_.compare(seen));
    lamps_ = lamps;
    return result;
}

} // namespace natlock::video
