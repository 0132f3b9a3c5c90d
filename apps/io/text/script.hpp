#pragma once

#include <natlock/coder/script_player.hpp>

#include <string>
#include <vector>

namespace natlock::app {

struct Script {
    /// One list of cues, unless a `channel` column names several channels.
    std::vector<std::vector<Cue>> channels;
    std::vector<std::string> warnings;
};

/// A day of 40 ms commands, as the decoder's CSV, is half of this.
inline constexpr std::size_t largest_script_bytes = 256U << 20U;

/// Reads a script from plain UTF-8 (see to_plain_utf8). Throws a Failure that starts "line N: ".
Script parse_script(std::string_view text, Hertz sample_rate);

} // namespace natlock::app
