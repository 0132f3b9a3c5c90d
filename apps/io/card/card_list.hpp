#pragma once

#include <natlock/dsp/units.hpp>

#include <span>
#include <string>

namespace natlock::app {

enum class Direction : std::uint8_t { input, output };

inline constexpr Hertz preferred_card_rate = 48_kHz;
inline constexpr const char* jack_system = "JACK";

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
    std::string alsa_name{}; ///< by which ALSA opens it, however the cards are numbered; empty on other systems

    [[nodiscard]] int channels(Direction direction) const { return direction == Direction::input ? inputs : outputs; }
};

/// Numbers the cards. A direction that has no default gets the first card that will serve.
void complete_list(std::span<CardInfo> cards);

/// Whether --device has the form of ALSA's own names, such as hw:CARD=Audio or plughw:1,0.
bool is_alsa_name(const std::string& device);

/// The card that --device means in one direction: a number, `default`, a whole name, or a part of just one name, in
/// any case. With `both`, a card that has the other direction too comes first. Throws Failure, saying what to do,
/// unless there is one such card.
const CardInfo& choose_card(std::span<const CardInfo> cards, const std::string& device, Direction direction,
                            bool both = false);

/// Throws Failure unless the channel is among those present.
void check_channel(const CardInfo& card, Direction direction, int present, int wanted);

/// Of the numbers that a card accepts, rising, the one to open so that channels 1 to `wanted` each reach one socket.
int channels_to_open(std::span<const int> accepted, Direction direction, int wanted);

/// A desktop sound server routes by the names of the channels, and mixes where those of ALSA's stream are not those of
/// its sink or source. Gives the most that can be opened with no mixing, which may be 0.
int unmixed_channels(std::span<const std::string> positions);

/// What to do when another program holds a card, and when it refuses a rate.
std::string busy_text(const CardInfo& card);
std::string wrong_rate_text(const CardInfo& card, Hertz rate);

} // namespace natlock::app
