#pragma once

// What a recording of a control line says about the source at the end of it.

#include "model/loop/src/replay_drift.hpp"
#include "model/loop/src/replay_lock.hpp"

#include <natlock/dsp/callback.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::loop {

/// All that the commands have done to the source up to a moment. Advances and a rise in frequency are positive.
struct Corrections {
    Seconds time;
    Seconds timing;
    Degrees phase;
    FrequencyOffset oscillator;
};

/// How the source stood when the recording began, worked back from its first lock.
struct StartingState {
    Seconds timing_error;
    FrequencyOffset drift;
};

struct ReplayResult {
    Corrections total;
    std::optional<Seconds> lock;    ///< from when the source was locked to the end
    std::optional<Seconds> settled; ///< as lock, however briefly it held
    std::optional<Corrections> at_first_lock;
    std::optional<StartingState> start;
    std::optional<Drift> drift; ///< in the last minute
    bool hunting = false;       ///< at the end
    bool oscillator_at_end_of_range = false;
    Episodes locks;
    Episodes hunts;
};

/// A tone that is gone for longer than this at the end of a recording was lost; otherwise the recording ran on.
inline constexpr Seconds longest_run_on = 5_s;

/// Runs recorded commands through a drive unit, a phase shifter and an oscillator correction unit. Its memory does
/// not grow with the length of the recording.
class Replay {
public:
    /// Takes the next command, which lasts until `end`, and reports each change that it makes to the source.
    void add(Command command, Seconds end, Callback<Corrections> on_change = {});

    [[nodiscard]] ReplayResult result() const;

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
    double spare_pulses_ = 0; ///< left over from commands that were not whole pictures
    std::optional<Corrections> at_first_lock_;
    std::optional<StartingState> start_;
};

} // namespace natlock::loop
