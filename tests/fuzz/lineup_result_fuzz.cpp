// Earlier line-up results: any text is either refused with a reason, or can be compared, and is the same as itself.

#include "io/errors.hpp"
#include "report/lineup_changes.hpp"

#include <cstdlib>

using namespace natlock;
using namespace natlock::app;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::vector<SavedLineup> results;
    try {
        results = parse_lineup_results({reinterpret_cast<const char*>(data), size});
    } catch (const Failure&) {
        return 0;
    }
    for (const SavedLineup& result : results) {
        MeasuredLine line{"", result.channel, 8_kHz, result.measurement, result.round_trip};
        line.earlier = {"", result};
        if (has_changed(line) == true || comparison_title(line).empty() || comparison_sentences(line).empty()) {
            std::abort();
        }
    }
    return 0;
}
