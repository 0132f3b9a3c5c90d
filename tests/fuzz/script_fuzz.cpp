// Scripts: any bytes are either refused with a reason, or give cues that can be played.

#include "io/errors.hpp"
#include "io/text/script.hpp"
#include "io/text/text_encoding.hpp"

#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace natlock;
    using namespace natlock::app;
    try {
        Script script = parse_script(to_plain_utf8({reinterpret_cast<const char*>(data), size}), 44.1_kHz);
        for (std::vector<Cue>& cues : script.channels) {
            ScriptPlayer player{std::move(cues), 44.1_kHz, line_up_level};
            std::array<float, 256> samples{};
            player.process(samples);
            if (player.length() < 0 || !(std::abs(samples.back()) < 0.13F)) {
                std::abort();
            }
        }
    } catch (const Failure&) {
    }
    return 0;
}
