#pragma once

#include <natlock/internal/periodic.hpp>
#include <natlock/loop/controller.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::loop {

/// A picture's number, by the mixing point's clock.
using PictureCount = std::int64_t;

/// The longest delay that is looked for, in pictures beyond the one that any loop needs.
inline constexpr int longest_lag = static_cast<int>(longest_loop_delay / picture_period);

/// The pictures over which each slope of the drift is measured.
inline constexpr int usual_baseline = 4;

/// What the predictive controller has seen and sent of late, and what a source with no delay and no drift would
/// have made of the commands. The real source shows the same `lag` pictures later.
class CommandLog {
public:
    struct Entry {
        std::optional<Observation> seen;
        // The model's state at the start of the picture.
        Seconds advanced;       ///< by the drive unit
        Degrees turned;         ///< by the phase shifter
        Seconds gained;         ///< by the trims of the oscillator
        FrequencyOffset offset; ///< likewise
        std::int64_t steps = 0; ///< fine and colour steps together, advance positive
        Command sent = Command::normal;
        Seconds after{}; ///< as in Decision
    };

    [[nodiscard]] PictureCount now() const { return now_; }
    /// `age` is 0 for the present picture, and under 128.
    [[nodiscard]] const Entry& operator[](int age) const { return entries_[place(now_ - age)]; }

    void see(const std::optional<Observation>& picture) { entries_[place(now_)].seen = picture; }
    void forget_pictures() {
        for (Entry& entry : entries_) {
            entry.seen.reset();
        }
    }
    /// Ends the present picture.
    void send(Decision decision) {
        Entry& entry = entries_[place(now_)];
        entry.sent = decision.command;
        entry.after = decision.after;
        model_.run((*this)[1].sent, decision.after);
        model_.run(decision.command, picture_period - decision.after);
        const Seconds advanced = model_.drive_unit().advance();
        entries_[place(++now_)] = {std::nullopt,
                                   advanced,
                                   model_.phase_shifter().advance(),
                                   -model_.timing_error() - advanced,
                                   model_.oscillator_offset(),
                                   entry.steps + fine_sense(entry.sent) + colour_sense(entry.sent)};
    }

private:
    static constexpr std::size_t length = 128;
    static std::size_t place(PictureCount picture) { return static_cast<std::size_t>(picture) % length; }

    // The real tuning control may start anywhere, so the model's has no stop that matters.
    Source model_{{.tuning_range = 1_kHz}};
    std::array<Entry, length> entries_{};
    PictureCount now_ = 0;
};

} // namespace natlock::loop
