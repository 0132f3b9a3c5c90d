#pragma once

// From mixed syncs to numbered lines: the sync process unit.

#include "standard.hpp"
#include "sync_separator.hpp"

namespace natlock::video {

struct Line {
    int number; ///< from 0 at line 1 of some picture; it runs on through the pictures before and after
    SyncPulse sync;
};

struct Raster {
    Volts sync;                             ///< 0 V if there is no train of line syncs
    const LineStandard* standard = nullptr; ///< that of the line syncs
    std::vector<Line> lines;                ///< in order; none unless the field syncs are of that standard too
};

/// `length` is that of the samples in which the pulses were found. After a cut, only the longer part is numbered.
Raster number_lines(std::span<const SyncPulse> pulses, Seconds length);

} // namespace natlock::video
