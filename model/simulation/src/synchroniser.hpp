#pragma once

#include "conditions.hpp"
#include "tone_link.hpp"

#include <natlock/internal/periodic.hpp>
#include <natlock/simulation/simulation.hpp>

#include <memory>

namespace natlock::simulation {

/// One of the systems, with all its units at both ends.
class Synchroniser {
public:
    virtual ~Synchroniser() = default;

    /// How late the source's generator is, against the mixing point's. Neither part need be the shorter way round.
    [[nodiscard]] virtual Observation error() const = 0;
    /// How late the mixing point's own generator has been made.
    [[nodiscard]] virtual Observation mixing_point_error() const { return {0_s, 0_deg}; }
    /// Acts on what the comparators see now, for one step: a picture, or a field in the mobile variant.
    virtual Activity step(const std::optional<Observation>& seen, const Conditions& conditions) = 0;

    /// The commands that reached the source in the last step, if the system has any.
    [[nodiscard]] virtual std::span<const Held> received() const { return {}; }
    /// How far the oscillators can be tuned towards each other.
    [[nodiscard]] virtual FrequencyOffset tuning_range() const { return {}; }
    /// The last step's tone line, if there is one.
    [[nodiscard]] virtual std::span<const float> audio() const { return {}; }
    [[nodiscard]] virtual std::optional<Seconds> loop_delay() const { return std::nullopt; }
    [[nodiscard]] virtual bool delay_too_long() const { return false; }
    /// How long a common clock took to align the source before the run began.
    [[nodiscard]] virtual std::optional<Seconds> pre_alignment() const { return std::nullopt; }
};

/// How much later one picture is than another. Neither part need be the shorter way round.
inline Observation against(const Observation& picture, const Observation& reference) {
    return {picture.timing_error - reference.timing_error,
            picture.phase_error.value_or(0_deg) - reference.phase_error.value_or(0_deg)};
}

std::unique_ptr<Synchroniser> make_natlock(const Scenario& scenario);
std::unique_ptr<Synchroniser> make_original_slavelock(const Start& start);
std::unique_ptr<Synchroniser> make_variable_line_number(const Start& start);

} // namespace natlock::simulation
