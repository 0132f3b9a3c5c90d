#include <natlock/loop/comparator.hpp>

#include <natlock/internal/periodic.hpp>

namespace natlock {

Seconds shorter_way(Seconds timing_error, bool burst) noexcept {
    return wrapped(timing_error, sequence_period(burst));
}

Degrees shorter_way(Degrees phase_error) noexcept {
    return wrapped(phase_error, 360_deg);
}

Command SyncComparator::compare(const std::optional<Observation>& picture) noexcept {
    if (!picture) {
        *this = SyncComparator{limits_};
        return Command::normal;
    }
    const bool burst = picture->phase_error.has_value();
    const Seconds error = shorter_way(picture->timing_error, burst);
    if (coarse_due_ || !burst) {
        coarse_ = correction_for(error, limits_.coarse, Command::fast_advance);
    }
    coarse_due_ = !coarse_due_;
    return is_fast(coarse_) ? coarse_ : correction_for(wrapped(error, pal_line_period), limits_.fine, Command::advance);
}

Command SubcarrierComparator::compare(const std::optional<Observation>& picture) const noexcept {
    if (!picture || !picture->phase_error) {
        return Command::normal;
    }
    return correction_for(shorter_way(*picture->phase_error), dead_space_, Command::colour_advance);
}

} // namespace natlock
