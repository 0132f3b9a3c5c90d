#pragma once

// Options that several commands share, so that they mean the same in each.

#include "cli/command_line.hpp"
#include "io/audio/audio_format.hpp"

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::app {

Option& add_rate_option(CommandLine& command, Hertz& rate);
Option& add_rate_option(CommandLine& command, std::optional<Hertz>& rate,
                        const std::string& help = "Sample rate (default: 48000 Hz, or the card's own)");
Option& add_level_option(CommandLine& command, Dbfs& level);
Option& add_threshold_option(CommandLine& command, Dbfs& threshold);
Option& add_look_ahead_option(CommandLine& command, Seconds& look_ahead);
Option& add_seed_option(CommandLine& command, std::uint64_t& seed);
/// --seconds: above zero, and at most longest_run.
Option& add_seconds_option(CommandLine& command, std::optional<Seconds>& seconds, const std::string& help);
/// --encoding, for audio that is written.
Option& add_encoding_option(CommandLine& command, std::optional<Encoding>& encoding);

/// --eq FILE. The path stays empty if it is not given.
Option& add_equaliser_option(CommandLine& command, std::string& path);
/// Reads that file, however it was saved; nothing for an empty path. Every error is a Failure that names it.
std::optional<EqualiserDesign> read_equaliser_option(const std::string& path);

/// --channel N|all. The target counts from 1, and is nothing for all.
Option& add_channel_option(CommandLine& command, std::optional<int>& channel, std::string help);
/// The channels that --channel chooses, from 0. Throws Failure if the input has no such channel.
std::vector<int> chosen_channels(std::optional<int> channel, int channels, const std::string& input_name);

/// --raw ENCODING, --rate and --channels, which describe input that has no header.
struct RawOptions {
    std::optional<Encoding> encoding;
    std::optional<Hertz> rate;
    std::optional<int> channels;

    void add_to(CommandLine& command, const std::string& rate_help = "Sample rate of input that has no header");
    /// For AudioReader. Throws UsageError if only part of a format is given.
    [[nodiscard]] std::optional<AudioFormat> format() const;
};

} // namespace natlock::app
