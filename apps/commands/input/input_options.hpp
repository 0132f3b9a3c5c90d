#pragma once

// What decode and analyse are told about their input.

#include "cli/audio_options.hpp"
#include "report/time_of_day.hpp"

#include <natlock/decoder/decoder.hpp>

namespace natlock::app {

struct InputOptions {
    /// Adds the options but for FILE, whose help differs, and the raw format, which comes last.
    void add_to(CommandLine& command);
    /// Throws UsageError for options that do not go together.
    void check() const;
    /// The audio and the equaliser file, which no output may replace.
    [[nodiscard]] std::vector<std::string> paths() const;

    std::vector<std::string> files;
    bool join = false;
    std::optional<TimeOfDay> start_time;
    std::optional<double> speed = 1; ///< nothing if it is to be found
    std::optional<int> channel;
    std::string equaliser;
    DecoderSettings decoder;
    RawOptions raw;
};

} // namespace natlock::app
