#pragma once

// JACK, through its own library. PortAudio 19.6 takes a client's name for a regular expression, and can neither leave
// a server that has gone nor join another. On a system without JACK there are no such cards.

#include "io/card/card_stream.hpp"

namespace natlock::app {

/// Call it before PortAudio starts. PipeWire's JACK library lets PortAudio in all the same.
void keep_port_audio_from_jack();

/// Each of the server's clients that has audio ports. `client` is the name that the server shows meanwhile.
std::vector<CardInfo> list_jack_cards(const std::string& client);

/// Throws Failure, saying what to do.
std::unique_ptr<CardStream> open_jack_stream(const StreamPlan& plan, std::shared_ptr<CardExchange> exchange);

} // namespace natlock::app
