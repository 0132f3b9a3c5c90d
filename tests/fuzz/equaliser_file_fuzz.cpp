// Equaliser files: any text is either refused with a reason, or gives a filter that keeps its promises.

#include <natlock/equaliser/equaliser.hpp>

#include <cstdlib>
#include <stdexcept>

using namespace natlock;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    EqualiserDesign design;
    try {
        design = parse_equaliser_file({reinterpret_cast<const char*>(data), size});
    } catch (const std::invalid_argument&) {
        return 0;
    }
    const EqualiserDesign saved = parse_equaliser_file(equaliser_file_text(design));
    const Equaliser filter{8_kHz, design};
    for (const Command tone : all_tones) {
        const ResponsePoint point = filter.response(frequency_of(tone));
        const bool sane = abs(saved.gain[index_of(tone)] - design.gain[index_of(tone)]) < 0.003_dB &&
                          std::isfinite(point.gain.value()) && point.group_delay <= 1.5_ms;
        if (!sane) {
            std::abort();
        }
    }
    return 0;
}
