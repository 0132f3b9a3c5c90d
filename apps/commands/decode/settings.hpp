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

} // namespace natlock::app
