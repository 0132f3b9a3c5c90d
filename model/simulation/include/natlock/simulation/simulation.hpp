#pragma once

// The closed loop: comparators, a control line and a source, stepped a picture at a time until the source locks.

#include <natlock/dsp/callback.hpp>
#include <natlock/simulation/scenario.hpp>

#include <memory>

namespace natlock::simulation {

/// What a synchronising system is doing, beyond the errors that it leaves.
struct Activity {
    Command sent = Command::normal;
    Command received = Command::normal;   ///< at the end of the step
    FrequencyOffset offset{};             ///< of the source's oscillator from the mixing point's
    bool at_end_of_range = false;         ///< of the oscillator correction, or of the servo
    bool non_standard = false;            ///< the picture does not have 625 lines
    Seconds mixing_point_moved{};         ///< all that its syncs have been advanced
    Degrees mixing_point_turned{};        ///< likewise its subcarrier
    FrequencyOffset mixing_point_tuned{}; ///< how fast its oscillator has been made
};

/// A command, and how long it lasts.
struct Held {
    Command command = Command::normal;
    Seconds length{};
};

/// The loop at the end of a step.
struct Moment {
    Seconds time;
    Observation error; ///< of the source's own picture at the mixing point, whether or not it gets there
    Activity activity;
};

/// The way to one lock, from the start or from the loss of the lock before.
struct Acquisition {
    Seconds start;
    LockStages stages;
    int overruns = 0; ///< reversals of Fast
    std::optional<Seconds> lock;
    std::optional<Seconds> lost;
};

/// Why a source is not locked at the end.
enum class Obstacle : std::uint8_t {
    no_syncs,
    no_tone,
    manual,
    cut_away,
    timed_by_cable,
    timing_hunts,
    phase_hunts,
    frequency, ///< drift or motion that the steps cannot follow
    still_coarse,
    still_fine,
    still_phasing,
    not_held,
    phase_lags, ///< the phase is followed, but passes its limit while a timing step is made
    unsteady,   ///< the errors keep leaving their limits, without hunting
    delay       ///< more than the predictive controller looks for
};

/// Whether the source may only need more time.
constexpr bool is_unfinished(Obstacle obstacle) {
    return obstacle >= Obstacle::still_coarse && obstacle <= Obstacle::not_held;
}

/// How the phase of a moving source was followed, from when it was first within the limits of lock while moving.
struct Motion {
    MilesPerHour fastest;
    Degrees largest_phase; ///< without its sign
    std::int64_t cycles_slipped = 0;
};

struct Outcome {
    Observation start; ///< after any pre-alignment
    Moment end;
    LockStages stages;                  ///< none unless the source's picture reaches the mixing point
    std::optional<Seconds> lock;        ///< likewise
    std::optional<Observation> largest; ///< the errors after lock, without their signs
    std::optional<Obstacle> obstacle;   ///< if there is no lock
    bool hunting = false;
    Seconds delay;                ///< of the circuits, at the end
    bool line_broken = false;     ///< by an event, at the end
    bool runs_free = false;       ///< at the end, because the line is broken or mostly gives no tone
    bool source_seen = true;      ///< at the end
    FrequencyOffset tuning_range; ///< how far the oscillators can be tuned towards each other
    std::optional<Motion> motion;
    std::optional<Seconds> loop_delay; ///< as the predictive controller measured it
    bool delay_too_long = false;       ///< for that controller
    std::optional<Seconds> pre_alignment;
    std::vector<Acquisition> acquisitions; ///< the first few, and the last
    std::int64_t locks_lost = 0;
    std::int64_t overruns = 0;
    Seconds non_standard;                           ///< how long the picture did not have 625 lines
    std::optional<Seconds> end_of_range;            ///< when that was first reached
    std::array<Seconds, tone_count + 1> received{}; ///< the time in each command
};

/// One source and its loop, a picture at a time. Its memory does not grow with the length of the run.
class Simulation {
public:
    /// Throws std::invalid_argument for a scenario with a Conflict, or a sample rate outside 8 to 192 kHz.
    explicit Simulation(Scenario scenario);
    Simulation(Simulation&& other) noexcept;
    Simulation& operator=(Simulation&& other) noexcept;
    ~Simulation();

    void step();
    /// Whether the scenario's length has passed. With none: whether lock has held for 30 s, or 15 minutes have
    /// passed, and either since the last event.
    [[nodiscard]] bool finished() const;
    /// Lets the run go on until lock has held, or for 15 minutes more.
    void extend();

    [[nodiscard]] const Scenario& scenario() const;
    [[nodiscard]] const Moment& now() const;
    /// The tone line during the last step, as it reached the equaliser; empty without one.
    [[nodiscard]] std::span<const float> audio() const;
    /// The commands that reached the source during the last step, in order; empty for the older systems.
    [[nodiscard]] std::span<const Held> received() const;
    [[nodiscard]] Outcome outcome() const;

private:
    friend void step_together(std::span<Simulation> sources);

    struct State;
    std::unique_ptr<State> state_;
};

/// A simulation for each start, as the channels of the four-way error signal generator (GE1M/540) share the mixing
/// point's syncs and nothing else. They have the rest of the scenario in common, but each line has noise of its own.
std::vector<Simulation> simulations_of(Scenario scenario, std::span<const Start> starts);

/// Steps each of those sources. In a cascade (V.1 section 2) only the first is compared with the mixing point, and each
/// of the others with the one before. The errors that are reported are still those at the mixing point.
void step_together(std::span<Simulation> sources);

/// Runs a scenario to its end.
Outcome simulate(Scenario scenario, Callback<Moment> on_step = {});

} // namespace natlock::simulation
