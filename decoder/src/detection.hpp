#pragma once

// The three questions that the live detector asks of the latest steps. Energies are weighed in units of the noise
// density, in which a difference of energies is a log-likelihood ratio.

#include "segment_meter.hpp"

#include <optional>

namespace natlock::decoding {

/// Has any tone begun in the steps from `from` to `to`? It need not be a control line: that is judged later.
std::optional<Sighting> find_tone(const FrontEnd& front_end, const LineMemory& line, Step from, Step to);

struct ChangeSearch {
    std::optional<Sighting> change; ///< only when it is beyond doubt
    bool rival_leads = false;       ///< another tone leads, though not yet beyond doubt
};

/// Has `tone`, of this power, given way to another in the steps from `from` to `to`?
ChangeSearch find_change(const FrontEnd& front_end, const LineMemory& line, Command tone, float power, Step from,
                         Step to);

/// Is `tone`, which had this power, still there in the steps from `from` to `to`?
std::optional<ToneFit> confirm_tone(const FrontEnd& front_end, const LineMemory& line, Command tone, float power,
                                    Step from, Step to);

} // namespace natlock::decoding
