#pragma once

#include <natlock/coder/command.hpp>

namespace natlock::plugins {

/// The MIDI note of Fast Retard (middle C). The other commands follow a semitone apart.
inline constexpr int first_note = 60;

constexpr int note_of(Command command) {
    return first_note + static_cast<int>(index_of(command));
}

constexpr std::optional<Command> command_of_note(int note) {
    if (note < first_note || note > note_of(Command::no_tone)) {
        return std::nullopt;
    }
    return static_cast<Command>(note - first_note);
}

/// A MIDI note that starts or ends.
struct Note {
    int number = 0;
    bool on = false;
    std::size_t sample = 0; ///< within its block
};

} // namespace natlock::plugins
