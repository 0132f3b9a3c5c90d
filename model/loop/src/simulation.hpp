#pragma once

#include <natlock/dsp/callback.hpp>

#include "model/loop/src/lock_record.hpp"
#include "model/loop/src/synchroniser.hpp"

namespace natlock::loop {

/// The loop at the end of a step.
struct Moment {
    Seconds time;
    Observation error; ///< of the picture that reaches the mixing point, or would if it had syncs
    Activity activity;
};

/// The way to one lock, from the start or from the loss of the lock before.
struct Acquisition {
    Seconds start;
    Stages stages;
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
    Stages stages;
    std::optional<Seconds> lock;
    std::optional<Observation> largest; ///< the errors after lock, without their signs
    std::optional<Obstacle> obstacle;   ///< if there is no lock
    bool hunting = false;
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
    /// Throws std::invalid_argument for a sample rate outside 8 to 192 kHz.
    explicit Simulation(Scenario scenario);

    void step();
    /// Whether the scenario's length has passed. With none: whether lock has held for 30 s, or 15 minutes have
    /// passed, and either since the last event.
    [[nodiscard]] bool finished() const;

    [[nodiscard]] const Scenario& scenario() const { return scenario_; }
    [[nodiscard]] const Moment& now() const { return outcome_.end; }
    /// The tone line during the last step, as it reached the equaliser; empty without one.
    [[nodiscard]] std::span<const float> audio() const { return system_->audio(); }
    [[nodiscard]] Outcome outcome() const;

private:
    void observe();
    void keep_account(Seconds length);
    [[nodiscard]] Obstacle obstacle() const;

    Scenario scenario_;
    Seconds earliest_end_;
    Seconds latest_end_;
    Conditions conditions_;
    std::unique_ptr<Synchroniser> system_;
    LockRecord record_;
    Outcome outcome_;
    std::int64_t steps_ = 0;
    Seconds path_;      ///< the transit time that motion has added
    int last_fast_ = 0; ///< the sense of the last Fast in this acquisition
};

/// Runs a scenario to its end.
Outcome simulate(Scenario scenario, Callback<Moment> on_step = {});

} // namespace natlock::loop
