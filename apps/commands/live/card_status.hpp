#pragma once

#include "io/card/sound_card.hpp"

namespace natlock::app {

/// The top line of a panel: the job, the card, the time and the xruns.
std::string card_heading(std::string_view job, const SoundCard& card);

/// The last thing that a live job does: warns of any xruns, and throws if the card went away.
void conclude(const SoundCard& card);

} // namespace natlock::app
