#pragma once

#include <natlock/dsp/units.hpp>

#include <span>
#include <string>

namespace natlock::app {

/// A sound card, or a sound server standing in for one.
struct CardInfo {
    int number = 0; ///< from 1
    std::string name;
    std::string system; ///< such as ALSA or JACK
    int inputs = 0;
    int outputs = 0;
    Hertz rate; ///< the rate it prefers
    bool default_input = false;
    bool default_output = false;
};

/// The card that --device means: a number, a whole name, `default`, or a part of just one name, in any case.
/// Throws Failure, saying what to do, unless there is one such card and it has this many inputs and outputs.
const CardInfo& choose_card(std::span<const CardInfo> cards, const std::string& device, int inputs, int outputs);

/// Throws Failure unless the card has this many inputs and outputs.
void check_channels(const CardInfo& card, int inputs, int outputs);

/// What to do when there is no card at all.
extern const char* const no_card_advice;

} // namespace natlock::app
