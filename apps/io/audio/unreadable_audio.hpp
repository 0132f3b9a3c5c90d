#pragma once

// Saying why an input cannot be read as audio, and what to do about it.

#include "io/errors.hpp"

#include <cstdint>
#include <string>

namespace natlock::app {

/// Whether the first bytes of a pipe could start a format that libsndfile reads.
bool may_be_audio(std::string_view head);

/// Names the format from its first bytes where that can be done. `reason` is libsndfile's, or empty.
Failure unreadable_audio(const std::string& name, std::string_view head, const std::string& reason);

/// A sentence with the ffmpeg command that converts an input to WAV.
std::string conversion_advice(const std::string& name, std::string_view options = "");

/// Whether libsndfile's log of a header shows that the file was once longer. It mends such sizes in silence.
bool log_shows_cut(const std::string& log);

} // namespace natlock::app
