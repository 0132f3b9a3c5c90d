#pragma once

// What a recording of a control line says about the source at the end of it.

#include "drift_meter.hpp"
#include "lock_finder.hpp"

#include <natlock/dsp/callback.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::analysis {

/// Runs recorded commands through a drive unit, a phase shifter and an oscillator correction unit. Its memory does
/// not grow with the length of the recording.
class Replay {
public:
    /// Takes the next command, which lasts until `end`, and reports each change that it makes to the source.
    void add(Command command, Seconds end, Callback<Corrections> on_change = {});
    /// Passes over a time, until `end`, in which the commands are not known.
    void skip(Seconds end);

    [[nodiscard]] SourceReport result() const;

private:
    /// The corrections, and the timing that the oscillator's correction has gained with them.
    struct State {
        Corrections corrections;
        Seconds gained;
    };

    std::int64_t count_pulses(Seconds duration);
    void run(Command command, Seconds end, bool pulse);
    [[nodiscard]] StartingState work_back(const Drift& drift) const;

    DriveUnit drive_unit_;
    PhaseShifter phase_shifter_;
    OscillatorCorrection oscillator_;
    DriftMeter drift_;
    LockFinder lock_;

    State now_;
    State settled_;    ///< when the source last settled
    Seconds acquired_; ///< when the first command to hold still came, after the start or after Fast
    bool acquiring_ = true;
    Seconds last_tone_;       ///< the end of the last of the seven commands
    Seconds resumed_;         ///< the end of the latest skip: steps cannot be counted across one
    double spare_pulses_ = 0; ///< left over from commands that were not whole pictures
    std::optional<Corrections> at_first_lock_;
    std::optional<StartingState> start_;
};

} // namespace natlock::analysis
