#pragma once

#include <natlock/video/standard.hpp>

#include <span>

namespace natlock::video {

/// Where a signal is in its picture.
struct SyncReading {
    const LineStandard* standard; ///< one of line_standards
    double position;              ///< lines since the start of line 1, within one picture
    Seconds line_period;
    Seconds jitter; ///< r.m.s., of single line-sync edges about an even train
};

struct BurstReading {
    Volts amplitude; ///< peak to peak
    Degrees phase;   ///< of the mean burst, as a cosine
    /// Whether the position is in fields 3 and 4. Nothing if the burst does not swing.
    std::optional<bool> second_picture;
};

/// One signal, as it stands at the middle of a stretch of samples.
struct Reading {
    Volts sync;                        ///< amplitude; 0 V if there is no train of line syncs
    std::optional<SyncReading> timing; ///< nothing unless the line and field syncs are those of a known standard
    std::optional<BurstReading> burst;
};

/// Measures a stretch of video on any of line_standards: give it picture_period (40 ms) at a time. The d.c. level
/// and the gain do not matter. It keeps no state, and allocates. Throws std::invalid_argument for a rate out of range.
Reading read_picture(std::span<const float> volts, Hertz sample_rate);

} // namespace natlock::video
