#pragma once

// Two cheap watches on a steady tone. Each takes steps until one needs a closer look, so that the search for a change
// is seldom run.

#include "line_memory.hpp"

namespace natlock::decoding {

struct Tracked {
    Step until; ///< the steps taken
    bool alarm; ///< the last of them needs a closer look
};

/// For a quiet line: predicts each step from those before.
class Predictor {
public:
    /// The tone is as `fit` has it, and was there up to `now`.
    void restart(const ToneFit& fit, Step now);
    Tracked track(const FrontEnd& front_end, double turn, float power, float noise, Step from, Step to);

    /// The tone was still there up to this step.
    [[nodiscard]] Step seen() const { return seen_; }
    /// Where the prediction last came right by itself, after a long failure.
    [[nodiscard]] Step recovered() const { return recovered_; }

private:
    double turn_ = 0;
    Phasor rotation_{1}; ///< by that turn
    Phasor expected_;    ///< at the step next_
    Step next_ = 0;
    float misfit_ = 0; ///< the power of the recent errors in that
    Step seen_ = 0;
    Step recovered_ = 0;
};

/// For a noisy line: compares the outputs of a resonator for each tone.
class ResonatorBank {
public:
    /// Watches for rivals of `tone`, which began at `start`.
    void restart(const FrontEnd& front_end, const LineMemory& line, Command tone, float noise, Step start, Step now);
    /// Rivals are heeded once the steps before `heeded` have been taken. A step with more than `click_power` raises the
    /// alarm too, until the blanker has had all of it.
    Tracked track(const FrontEnd& front_end, float click_power, Step from, Step heeded, Step to);

private:
    Resonators resonators_{};
    Step click_end_ = 0;
};

} // namespace natlock::decoding
