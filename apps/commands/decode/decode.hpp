#pragma once

#include "commands/input/input_options.hpp"
#include "io/card/sound_card.hpp"
#include "report/span_printer.hpp"

namespace natlock::app {

struct DecodeSettings {
    InputOptions input;
    CardChoice card;
    SpanFormat format = SpanFormat::text;
    std::optional<Seconds> seconds;
    std::string recording;
    std::optional<Seconds> split;
    std::optional<Encoding> encoding;
};

/// `decode --device`: until q, Ctrl-C or the end of --seconds.
void decode_card(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design);

} // namespace natlock::app
