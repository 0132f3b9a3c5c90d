#pragma once

#include "command_log.hpp"

namespace natlock::loop {

/// Colour steps can hold the phase, and be told from drift, only while the oscillators are this close.
inline constexpr FrequencyOffset colour_pull_in = 20_ppb;
/// In pictures: two, so that one is obeyed wherever the edges fall.
inline constexpr int probe_length = 2;

/// Works out from each picture what the source has just done, and finds the command that asked for it.
/// Each lag has a score, which rises when a run of answers begins that long after a run of the same command.
class DelayMeter {
public:
    /// Call for each picture that is seen, `gap` pictures after the one before, with the offset expected of it.
    void watch(const CommandLog& history, int gap, FrequencyOffset offset);
    /// Call for every picture, seen or not.
    void audit(const CommandLog& history);

    /// Whether the source is answering. Until it is, commands must be sent so that they can be told apart.
    [[nodiscard]] bool answering() const { return answering_; }
    /// In pictures, beyond the one that any loop needs.
    [[nodiscard]] int lag() const { return lag_; }
    /// As Controller::loop_delay().
    [[nodiscard]] std::optional<Seconds> delay() const { return answering_ && unrivalled_ ? delay_ : std::nullopt; }
    [[nodiscard]] bool too_long() const { return misses_ >= 2 * most_misses; }
    /// Whether the source has just been found to have made more steps than it was sent, or fewer.
    [[nodiscard]] bool miscounted() const { return miscounted_; }
    /// Whether a command that was due in the last few pictures went unanswered.
    [[nodiscard]] bool step_missing(const CommandLog& history) const { return history.now() < missing_until_; }
    /// Takes no notice of miscounts among the commands that are already on their way.
    void excuse(const CommandLog& history) { audit_from_ = history.now() + lag() + 2 * margin; }

private:
    /// How far the lag may be wrong, in pictures, without being taken for a miscount.
    static constexpr int margin = 2;
    /// After this many answers in a row that do not fit the lag, it is given up.
    static constexpr int most_misses = 4;

    void time_answer(const CommandLog& history, Command answer);
    void choose_lag(bool first);

    std::array<float, longest_lag + 1> scores_{};
    int lag_ = 0;
    std::optional<Seconds> delay_; ///< from the last answer at exactly that lag; nothing once it is given up
    bool unrivalled_ = false;      ///< the lag has been well ahead of all others
    int misses_ = 0;
    int corrections_ = 0; ///< pictures of them sent, counted only to the end of the first probe
    bool answering_ = false;
    bool miscounted_ = false;
    std::array<Command, 2> last_answers_{Command::normal, Command::normal};
    int unanswered_ = 0;
    std::int64_t steps_ = 0; ///< as CommandLog::Entry::steps, but as seen
    PictureCount audit_from_ = 0;
    PictureCount missing_until_ = 0;
};

} // namespace natlock::loop
