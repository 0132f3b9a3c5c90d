#pragma once

// Measuring video: read a picture of each signal, then compare the readings.

#include <natlock/loop/comparator.hpp>
#include <natlock/video/standard.hpp>

#include <span>

namespace natlock::video {

/// Where a signal is in its picture.
struct SyncReading {
    const LineStandard* standard; ///< pal, ntsc or system_a
    double position;              ///< lines since the start of line 1, within one picture
    Seconds line_period;
    Seconds jitter; ///< r.m.s., of single line-sync edges about an even train
};

struct BurstReading {
    Volts amplitude; ///< peak to peak
    Degrees phase;   ///< of the mean burst, as a cosine
    /// Whether the position is in fields 3 and 4. Nothing if the burst does not swing.
    std::optional<bool> second_picture;
    /// It turns right round on alternate lines, as PAL's does with R−Y alone. The phase may then be 180° out.
    bool reverses = false;
};

/// One signal, as it stands at the middle of a stretch of samples.
struct Reading {
    Volts sync;                        ///< amplitude; 0 V if there is no train of line syncs
    std::optional<SyncReading> timing; ///< nothing unless the line and field syncs are those of a known standard
    std::optional<BurstReading> burst;
};

/// Measures a stretch of video on any of the three standards: give it picture_period (40 ms) at a time. The d.c. level
/// and the gain do not matter. It keeps no state, and allocates. Throws std::invalid_argument for a rate out of range.
Reading read_picture(std::span<const float> volts, Hertz sample_rate);

/// The four lamps of the MN2/511 sync monitor.
struct Lamps {
    bool pulses = false;
    bool timed = false;
    bool colour = false;
    bool phased = false;

    /// The verdict of the PA1M/544: no syncs, timed monochrome, or timed and phased colour.
    [[nodiscard]] constexpr bool synchronous() const { return !pulses || (timed && (!colour || phased)); }
    friend bool operator==(const Lamps&, const Lamps&) = default;
};

struct Comparison {
    /// The remote signal against the local one, by the shorter way round. Nothing unless both have steady syncs of
    /// one standard.
    std::optional<Observation> error;
    /// The fields in the sequence over which the timing was compared: 4 when both have a PAL burst, or else 2.
    int fields = 2;
    Command command = Command::normal; ///< that the coder sends
    Lamps lamps;
    std::optional<Decibels> sync_level;  ///< of the remote signal, against its standard's
    std::optional<Decibels> burst_level; ///< likewise
};

/// One channel at the mixing point: the two comparators, the coder's precedence and the sync monitor.
class SourceComparator {
public:
    /// Call once a picture, with readings of two stretches of video that were taken at the same time.
    Comparison compare(const Reading& local, const Reading& remote) noexcept;

private:
    SyncComparator sync_;
    SubcarrierComparator subcarrier_;
    Lamps lamps_;
    bool local_colour_ = false;
};

} // namespace natlock::video
