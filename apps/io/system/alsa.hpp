#pragma once

// What PortAudio does not tell of ALSA's devices. On a system without ALSA there are none.

#include "io/card/card_stream.hpp"

struct PaAlsaStreamInfo;

namespace natlock::app {

/// Call it before PortAudio starts.
void prepare_alsa();

/// A name such as hw:1,0 as hw:CARD=Audio,DEV=0, which holds when the cards are numbered afresh. Others are unchanged.
std::string stable_alsa_name(const std::string& name);

/// The device that ALSA knows by a name such as plughw:CARD=Audio, with one channel in each direction that it has.
std::optional<CardInfo> find_alsa_card(const std::string& name);

/// The numbers of channels that reach the card unmixed at this rate, rising. Throws Failure if it is busy or absent.
std::vector<int> alsa_channel_counts(const CardInfo& card, Direction direction, Hertz rate, Resampling resampling);

/// What has PortAudio open a device by its name, which must outlive the result.
std::shared_ptr<PaAlsaStreamInfo> alsa_stream_info(const std::string& name);
/// The periods into which PortAudio divides the buffer of the next stream.
void set_alsa_periods(int periods);

} // namespace natlock::app
