#pragma once

#include <natlock/internal/periodic.hpp>
#include <natlock/loop/controller.hpp>
#include <natlock/loop/source.hpp>

namespace natlock::loop {

/// A picture's number, by the mixing point's clock.
using PictureCount = std::int64_t;

/// The longest delay that is looked for, in pictures beyond the one that any loop needs: 1.6 s in all.
inline constexpr int longest_lag = 39;

/// What the predictive controller has seen and sent of late, and what a source with no delay and no drift would
/// have made of the commands. The real source shows the same `lag` pictures later.
class CommandLog {
public:
    struct Entry {
        std::optional<Observation> seen;
        // The model's state at the start of the picture.
        Seconds timing;
        Degrees phase;
        FrequencyOffset offset;
        std::int64_t steps = 0; ///< fine and colour steps together, advance positive
        Command sent = Command::normal;
    };

    [[nodiscard]] PictureCount now() const { return now_; }
    /// `age` is 0 for the present picture, and under 64.
    [[nodiscard]] const Entry& operator[](int age) const { return entries_[place(now_ - age)]; }
    /// Whether more trains in the sense of the last are certain to do nothing.
    [[nodiscard]] bool tuned_to_the_end() const { return model_.oscillator_correction().at_end_of_range(); }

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
        model_.run((*this)[1].sent, decision.after);
        model_.run(decision.command, picture_period - decision.after);
        entries_[place(++now_)] = {std::nullopt, model_.timing_error(), model_.phase_error(),
                                   model_.oscillator_offset(),
                                   entry.steps + fine_sense(entry.sent) + colour_sense(entry.sent)};
    }

private:
    static constexpr std::size_t length = 64;
    static std::size_t place(PictureCount picture) { return static_cast<std::size_t>(picture) % length; }

    // The real tuning control may start anywhere, so it may move by its whole range either way.
    Source model_{{.tuning_range = 2 * OscillatorCorrection::full_range}};
    std::array<Entry, length> entries_{};
    PictureCount now_ = 0;
};

} // namespace natlock::loop
