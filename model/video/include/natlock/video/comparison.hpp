#pragma once

#include <natlock/loop/comparator.hpp>
#include <natlock/video/reading.hpp>

namespace natlock::video {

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
