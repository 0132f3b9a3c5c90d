// The two systems that Natlock replaced or stood beside. The manuals give their rates and their faults, but not the
// gains of their servos: those are our choice.

#include "synchroniser.hpp"

#include <algorithm>

namespace natlock::simulation {
namespace {

/// A picture synchroniser (UN1/528) sets the frequency of a twice-line sine that drives the source (V.1 section 2).
class OriginalSlavelock final : public Synchroniser {
public:
    explicit OriginalSlavelock(const Start& start)
        : timing_{shorter_way(start.timing_error, false)}, drift_{start.drift} {}

    [[nodiscard]] Observation error() const override { return {timing_, 0_deg}; }

    Activity step(const std::optional<Observation>& seen, const Conditions& conditions) override {
        // With its input taken away the synchroniser keeps its frequency, which is V.1's advice before a cut.
        const Seconds error = seen ? seen->timing_error : 0_s;
        // The integrator is fed by a comparison of lines, so it takes time to come back from the end of its range.
        const Seconds line_error = std::clamp(error, -pal_line_period / 2, pal_line_period / 2);
        held_ = conditions.reset
                    ? FrequencyOffset{}
                    : limited(held_ + FrequencyOffset{line_error / response * (picture_period / response)});
        const FrequencyOffset control =
            conditions.reset ? FrequencyOffset{} : limited(held_ + limited(FrequencyOffset{2 * error / response}));
        const FrequencyOffset offset = drift_ + (conditions.tone ? control : FrequencyOffset{});
        timing_ -= picture_period * offset.value();
        // The servo also uses its whole range to pull in, which is no fault.
        return {.offset = offset, .at_end_of_range = conditions.cut_away != nullptr && abs(control) == range};
    }

private:
    static constexpr FrequencyOffset range{field_period / 60_s}; ///< a field in about a minute
    static constexpr Seconds response = 0.4_s;                   ///< critically damped

    static FrequencyOffset limited(FrequencyOffset offset) { return std::clamp(offset, -range, range); }

    Seconds timing_;
    FrequencyOffset drift_;
    FrequencyOffset held_; ///< the servo's integrator
};

/// The mixing point locks to the source's subcarrier and lines, then adds or drops a line in each field until the
/// pictures agree (P.1 section 1).
class VariableLineNumber final : public Synchroniser {
public:
    explicit VariableLineNumber(const Start& start)
        : timing_{shorter_way(start.timing_error, true)}, phase_{shorter_way(start.phase_error)}, drift_{start.drift} {}

    [[nodiscard]] Observation error() const override { return against({timing_, phase_}, mixing_point_error()); }
    [[nodiscard]] Observation mixing_point_error() const override {
        return {-(moved_ + gained_), -(turned_ + subcarrier_phase(gained_))};
    }

    Activity step(const std::optional<Observation>& seen, const Conditions& /*conditions*/) override {
        double lines = 0;
        if (seen) {
            const Seconds within_line = wrapped(seen->timing_error, pal_line_period);
            if (abs(within_line) <= locked_timing) {
                lines = std::clamp(std::round(seen->timing_error / pal_line_period), -lines_a_picture, lines_a_picture);
            }
            // What the lines have slipped since the last picture is the difference in frequency.
            const Seconds slipped = wrapped(within_line - left_.value_or(within_line), pal_line_period);
            tuned_ -= FrequencyOffset{slipped / picture_period * tuning_pull};
            left_ = within_line * (1 - pull);
            moved_ -= within_line * pull + pal_line_period * lines;
            turned_ -= seen->phase_error.value_or(0_deg) * pull;
        } else {
            // With no syncs to follow, the mixing point runs at its own frequency.
            tuned_ = {};
            left_.reset();
        }
        timing_ -= picture_period * drift_.value();
        phase_ = shorter_way(phase_ - subcarrier_phase(picture_period * drift_.value()));
        gained_ += picture_period * tuned_.value();
        return {.offset = drift_ - tuned_,
                .non_standard = lines != 0,
                .mixing_point_moved = moved_,
                .mixing_point_turned = turned_,
                .mixing_point_tuned = tuned_};
    }

private:
    static constexpr double lines_a_picture = 2; ///< the least that keeps the interlace
    static constexpr double pull = 0.75;         ///< the share of the line and subcarrier errors taken out each picture
    static constexpr double tuning_pull = 0.25;  ///< likewise of frequency: any more, and a cut could slip half a line

    Seconds timing_;
    Degrees phase_;
    FrequencyOffset drift_;
    Seconds moved_;
    Degrees turned_;
    FrequencyOffset tuned_;
    Seconds gained_;              ///< by the mixing point's oscillator
    std::optional<Seconds> left_; ///< of the error within a line, after the last correction
};

} // namespace

std::unique_ptr<Synchroniser> make_original_slavelock(const Start& start) {
    return std::make_unique<OriginalSlavelock>(start);
}

std::unique_ptr<Synchroniser> make_variable_line_number(const Start& start) {
    return std::make_unique<VariableLineNumber>(start);
}

} // namespace natlock::simulation
