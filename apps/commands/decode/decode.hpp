#pragma once

#include "cli/audio_options.hpp"
#include "io/card/sound_card.hpp"
#include "report/span_printer.hpp"

namespace natlock::app {

struct DecodeSettings {
    std::string input;
    CardChoice card;
    std::optional<int> channel;
    SpanFormat format = SpanFormat::text;
    std::string equaliser;
    DecoderSettings decoder;
    std::optional<Seconds> seconds;
    std::string recording;
    std::optional<Encoding> encoding;
    RawOptions raw;
};

/// `decode --device`: until q, Ctrl-C or the end of --seconds.
void decode_card(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design);

} // namespace natlock::app
