#pragma once

// Simulates loops that are drawn at random, analyses their lines, and compares each figure with the model's truth.

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace natlock::test {

enum class Loops : std::uint8_t {
    ordinary, ///< slavelock or genlock, within the controller's limits, on a sound line and with no events
    any       ///< drawn from every option of the simulation
};

enum class Path : std::uint8_t {
    commands, ///< a d.c. line, straight into the replay
    audio     ///< tones through a circuit and the whole analyser
};

struct Tally {
    int right = 0;
    int unknown = 0;
    /// Wrong after something that no line carries: a cut, the manual switch or motion before the first lock; a picture
    /// that is lost or replaced once the source has come to rest; steering by local wires through a dropout.
    int misled = 0;
    int wrong = 0;
};

struct SourceSweep {
    static constexpr std::array<std::string_view, 4> names{"Starting error", "Starting drift", "Lock and its time",
                                                           "Drift at the end"};
    std::array<Tally, 4> figures;
    std::vector<std::string> mistakes; ///< each with the options of natlock simulate that give it
    std::vector<std::string> others;   ///< likewise, the figures that were unknown or misled
};

SourceSweep sweep_sources(Loops loops, Path path, std::uint64_t first_seed, int runs);

} // namespace natlock::test
