#include <natlock/video/comparison.hpp>

#include <natlock/video/inspection.hpp>

#include <algorithm>

namespace natlock::video {
namespace {

// The limits of the MN2/511 (P.1), and its level detectors.

/// A lamp lights within `lock`, and then stays lit within `hold`. The allowance is for the error of measurement, so
/// that a signal made exactly at a limit is within it.
template <class Value>
struct LampLimits {
    Value lock;
    Value hold;
    Value allowance;

    [[nodiscard]] constexpr bool lights(Value error, bool lit) const {
        return error <= (lit ? hold : lock) + allowance;
    }
};

// The limits on level are losses.
constexpr LampLimits<Decibels> pulses_limits{greatest_sync_loss, greatest_sync_loss, 0.1_dB};
constexpr LampLimits<Seconds> timed_limits{400_ns, 600_ns, 2_ns};
constexpr LampLimits<Decibels> colour_limits{6_dB, 7_dB, 0.1_dB};
constexpr LampLimits<Degrees> phased_limits{10_deg, 12_deg, 0.1_deg};

std::optional<Decibels> sync_level(const Reading& signal) {
    const Volts nominal = signal.timing ? signal.timing->standard->sync : pal.sync;
    return signal.sync > 0_V ? std::optional{from_amplitude_ratio(signal.sync / nominal)} : std::nullopt;
}

std::optional<Decibels> burst_level(const Reading& signal) {
    if (!signal.burst || !signal.timing || !signal.timing->standard->colour) {
        return std::nullopt;
    }
    return from_amplitude_ratio(signal.burst->amplitude / signal.timing->standard->colour->burst);
}

bool has_colour(const Reading& signal, bool lit) {
    const std::optional<Decibels> level = burst_level(signal);
    return has_pulses(signal) && level && colour_limits.lights(-*level, lit);
}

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
        if (colour && !local.burst->reverses && !remote.burst->reverses) {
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
