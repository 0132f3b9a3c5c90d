#pragma once

#include <array>
#include <cstdint>

namespace natlock::analysis {

/// What a run of steps shows of the error that it took out. The limit of lock is a step beyond the dead space.
enum class Excursion : std::uint8_t { within, doubtful, outside };

/// The runs of steps that one comparator asks for. Time is counted in the pulses at which a step can be made.
class StepRuns {
public:
    /// A controller may choose to make runs of `shortest_telling` − 1 steps from well within the limits.
    explicit StepRuns(std::int64_t shortest_telling) : shortest_telling_{shortest_telling} {}

    Excursion step(int sense, std::int64_t count);
    /// No step could be made, for want of a tone or because timing takes precedence. That does not end a run.
    void hold_up(std::int64_t pulses);
    /// The comparator was content.
    void rest(std::int64_t pulses);

    [[nodiscard]] std::int64_t length() const { return latest_.steps; }
    /// The length of the run before, if this one reversed it; otherwise 0.
    [[nodiscard]] std::int64_t reversed() const {
        return earlier_.back().sense == -latest_.sense ? earlier_.back().steps : 0;
    }

private:
    struct Run {
        int sense = 0;
        std::int64_t steps = 0;
        std::int64_t rest = 0; ///< after it
    };

    std::int64_t shortest_telling_;
    Run latest_;
    std::int64_t unbroken_ = 0;
    std::int64_t held_up_ = 0; ///< just before the unbroken steps
    std::array<Run, 4> earlier_{};
};

} // namespace natlock::analysis
