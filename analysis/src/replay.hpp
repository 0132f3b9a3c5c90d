#pragma once

// What a recording of a control line says about the source at the end of it.

#include "drift_meter.hpp"
#include "lock_finder.hpp"
#include "start_finder.hpp"

#include <natlock/dsp/callback.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::analysis {

/// A command on the line, from the end of the one before.
struct Heard {
    Command command = Command::no_tone;
    Seconds end{};
    Seconds decision_time{};                   ///< how long a source's decoder takes to be sure of it
    std::optional<Decibels> signal_to_noise{}; ///< nothing for d.c.
};

/// A span as a live decoder would act on it. The rate is the true one.
Heard heard_from(const ToneSpan& span, Hertz sample_rate, Seconds look_ahead);

/// Runs recorded commands through a drive unit, a phase shifter and an oscillator correction unit. Its memory is
/// bounded, however long the recording.
class Replay {
public:
    explicit Replay(Steering steering = Steering::unknown) : steering_{steering}, start_{steering} {}

    /// Takes the next command, and reports each change that it makes to the source.
    void add(const Heard& heard, Callback<Corrections> on_change = {});
    /// Passes over a time, until `end`, in which the commands are not known.
    void skip(Seconds end);

    [[nodiscard]] bool start_is_settled() const { return start_.closed(); }
    [[nodiscard]] SourceReport result() const;

private:
    void obey(Command command, Seconds end, Callback<Corrections> on_change);
    std::int64_t count_pulses(Seconds duration);
    void look_for_fields(Command command, Interval when);
    void run(Command command, Seconds end, bool pulse);
    [[nodiscard]] bool mobile() const;
    [[nodiscard]] Corrections corrections() const;

    Steering steering_;
    DriveUnit drive_unit_;
    PhaseShifter phase_shifter_;
    OscillatorCorrection oscillator_;
    OscillatorCorrection wired_oscillator_; ///< hears no dropouts
    DriftMeter drift_;
    LockFinder lock_;
    StartFinder start_;

    Progress now_;
    Heard last_;
    std::optional<Seconds> last_decided_;
    Seconds deaf_until_;  ///< when the source's decoder is sure of the tone again, after a dropout
    Corrections settled_; ///< when the source last settled
    Seconds acquired_;    ///< when the first command to hold still came, after the start or after Fast
    bool acquiring_ = true;
    std::optional<Seconds> last_tone_; ///< the end of the last of the seven commands
    Seconds resumed_;                  ///< the end of the latest skip: steps cannot be counted across one
    double spare_pulses_ = 0;          ///< left over from commands that were not whole pictures
    Seconds last_colour_;              ///< when the last colour command began
    std::int64_t colour_commands_ = 0;
    std::int64_t field_commands_ = 0; ///< those of them that start or end half-way through a picture
    std::optional<Corrections> at_first_lock_;
};

} // namespace natlock::analysis
