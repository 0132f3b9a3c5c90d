#pragma once

#include "command_log.hpp"

namespace natlock::loop {

/// Colour steps can hold the phase, and be told from drift, only while the oscillators are this close.
inline constexpr FrequencyOffset colour_pull_in = 20_ppb;

/// Works out from each picture what the source has just done, and finds the command that asked for it.
class DelayMeter {
public:
    /// Call for each picture that is seen, `gap` pictures after the one before.
    void watch(const CommandLog& history, int gap, FrequencyOffset drift);
    /// Call for every picture, seen or not.
    void audit(const CommandLog& history);

    /// Whether the source is answering. Until it is, commands must be sent far enough apart to be told apart.
    [[nodiscard]] bool answering() const { return answering_; }
    /// In pictures, beyond the one that any loop needs.
    [[nodiscard]] int lag() const { return static_cast<int>(lag_ + 0.5); } // NOLINT(bugprone-incorrect-roundings)
    /// Whether the source has just been found to have made more steps than it was sent, or fewer.
    [[nodiscard]] bool miscounted() const { return miscounted_; }
    /// Takes no notice of miscounts among the commands that are already on their way.
    void excuse(const CommandLog& history) { audit_from_ = history.now() + lag() + 2 * margin; }

private:
    /// How far the lag may be wrong, in pictures, without being taken for a miscount.
    static constexpr int margin = 2;

    void time_answer(const CommandLog& history, Command answer);

    double lag_ = 0;
    bool answering_ = false;
    bool miscounted_ = false;
    Command last_answer_ = Command::normal;
    int unanswered_ = 0;
    std::int64_t steps_ = 0; ///< as CommandLog::Entry::steps, but as seen
    PictureCount audit_from_ = 0;
};

} // namespace natlock::loop
