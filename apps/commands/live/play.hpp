#pragma once

// Tones to a sound card.

#include "io/card/sound_card.hpp"

#include <natlock/coder/command.hpp>

namespace natlock::app {

/// Writes the next samples of one signal. It runs on the audio thread.
using Signal = std::function<void(std::span<float> samples)>;

/// A renderer for SoundCard::run that puts one signal on each channel from `first` (counted from 1).
/// With no `first`, one signal goes to every channel.
std::function<void(std::span<float>)> route(std::vector<Signal> signals, std::optional<int> first, int outputs);

/// Plays the signals, routed as above, with a progress bar.
void play(SoundCard& card, std::vector<Signal> signals, std::optional<int> first, Seconds length);

/// Holds a tone, and changes it at the press of a key, until q, Ctrl-C or the end of `length`.
void run_tone_switch(SoundCard& card, std::optional<int> channel, Command start, Dbfs level,
                     std::optional<Seconds> length);

} // namespace natlock::app
