#pragma once

// Saying why an input cannot be read as audio, and what to do about it.

#include "io/errors.hpp"

#include <string>
#include <string_view>

namespace natlock::app {

/// Names the format from its first bytes where that can be done. `reason` is libsndfile's, or empty.
Failure unreadable_audio(const std::string& name, std::string_view head, const std::string& reason);

/// The ffmpeg command that converts an input to WAV.
std::string conversion_command(const std::string& name, std::string_view options = "");

} // namespace natlock::app
