#pragma once

#include "commands/decode/settings.hpp"

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::app {

/// `decode --device`: until q, Ctrl-C or the end of --seconds.
void decode_card(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design);

} // namespace natlock::app
