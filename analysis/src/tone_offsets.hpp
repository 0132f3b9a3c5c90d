#pragma once

#include <natlock/analysis/tuning.hpp>

namespace natlock::analysis {

/// The mean frequency of each decoded tone, and how far noise may have moved it.
class ToneOffsets {
public:
    void add(Command command, Seconds duration, const ToneReading& reading);
    void add(const ToneOffsets& other);

    /// Nothing, unless the tones are all off to one side in a way that no coder and carrier system explain.
    [[nodiscard]] std::optional<Tuning> mistuning() const;

private:
    /// Each reading is weighted by its duration.
    struct Sums {
        double time = 0;
        double offset = 0;
        double level = 0;
        double signal_to_noise = 0;
        double spans = 0;
    };

    std::array<Sums, tone_count> tones_{};
};

} // namespace natlock::analysis
