#pragma once

// The closed loop: comparators, a control line and a source, stepped a picture at a time until the source locks.

#include <natlock/dsp/callback.hpp>
#include <natlock/simulation/scenario.hpp>

#include <memory>

namespace natlock::simulation {

/// What a synchronising system is doing, beyond the errors that it leaves.
struct Activity {
    Command sent = Command::normal;
    Command received = Command::normal; ///< at the end of the step
    FrequencyOffset offset{};           ///< of the source's oscillator from the mixing point's
    bool at_end_of_range = false;       ///< of the oscillator correction, or of the servo
    bool non_standard = false;          ///< the picture does not have 625 lines
    Seconds mixing_point_moved{};       ///< all that its syncs have been advanced
    Degrees mixing_point_turned{};      ///< likewise its subcarrier
};

/// The loop at the end of a step.
struct Moment {
    Seconds time;
    Observation error; ///< of the picture that reaches the mixing point, or would if it had syncs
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
    not_held
};

struct Outcome {
    Observation start; ///< after any pre-alignment
    Moment end;
    LockStages stages;
    std::optional<Seconds> lock;
    std::optional<Observation> largest; ///< the errors after lock, without their signs
    std::optional<Obstacle> obstacle;   ///< if there is no lock
    bool hunting = false;
    Seconds delay;                     ///< of the circuits, at the end
    bool line_broken = false;          ///< by an event, at the end
    std::optional<Seconds> loop_delay; ///< as the predictive controller measured it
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

    [[nodiscard]] const Scenario& scenario() const;
    [[nodiscard]] const Moment& now() const;
    /// The tone line during the last step, as it reached the equaliser; empty without one.
    [[nodiscard]] std::span<const float> audio() const;
    [[nodiscard]] Outcome outcome() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// A simulation for each start, as the channels of the four-way error signal generator (GE1M/540) share the mixing
/// point's syncs and nothing else. They have the rest of the scenario in common, but each line has noise of its own.
std::vector<Simulation> simulations_of(Scenario scenario, std::span<const Start> starts);

/// Runs a scenario to its end.
Outcome simulate(Scenario scenario, Callback<Moment> on_step = {});

} // namespace natlock::simulation
