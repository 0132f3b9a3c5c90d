#pragma once

#include "line_memory.hpp"

namespace natlock::decoding {

/// A circuit is often switched straight from a command to the 1 kHz line-up tone, which is only 2.4% above Retard.
/// Gives true while a change at `start` to this tone, with this fit, might still be that.
bool may_be_line_up_tone(const FrontEnd& front_end, const LineMemory& line, Command tone, Step start,
                         const ToneFit& fit);

} // namespace natlock::decoding
