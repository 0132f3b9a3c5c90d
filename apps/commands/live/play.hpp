#pragma once

// Tones to a sound card or a file.

#include "cli/card_options.hpp"

#include <natlock/coder/command.hpp>

namespace natlock::app {

/// Writes the next samples of one signal. It runs on the audio thread.
using Signal = std::function<void(std::span<float> samples)>;

/// Where a command sends its tones, and how.
struct ToneOutput {
    std::string path;
    CardChoice card;
    std::optional<int> channel = 1;
    Dbfs level = line_up_level;
    std::optional<Encoding> encoding;

    void add_to(CommandLine& command);
    /// Throws UsageError unless there is either a file or a device, with only the options that suit it.
    void check() const;
    [[nodiscard]] Hertz file_rate() const { return card.rate.value_or(AudioFormat{}.rate); }
    /// Writes the file, a channel for each signal. `input` is never overwritten.
    void write(const std::vector<Signal>& signals, SampleCount length, const std::string& input = {}) const;
};

/// A renderer for SoundCard::run that puts one signal on each channel from `first` (counted from 1).
/// With no `first`, one signal goes to every channel.
Renderer route(std::vector<Signal> signals, std::optional<int> first, int outputs);

/// Plays the signals, routed as above, with a progress bar.
void play(SoundCard& card, std::vector<Signal> signals, std::optional<int> first, Seconds length);

/// Holds a tone, and changes it at the press of a key, until q, Ctrl-C or the end of `length`.
void run_tone_switch(SoundCard& card, std::optional<int> channel, Command start, Dbfs level,
                     std::optional<Seconds> length);

} // namespace natlock::app
