#pragma once

#include "apps/io/picture_report.hpp"
#include "apps/io/udp_socket.hpp"

#include <vector>

namespace natlock::app {

/// Decides which datagrams the mixing point believes. A channel belongs to the first sender that claims it, until that
/// sender falls silent, and only a picture newer than the last gets through.
class ReportGate {
public:
    static constexpr Seconds claim_lapses = 1_s;

    struct Ignored {
        std::int64_t malformed = 0; ///< not a report of this version
        std::int64_t stray = 0;     ///< for a source that this mixing point does not have
        std::int64_t rival = 0;     ///< from a second sender, for a live source
        std::int64_t stale = 0;     ///< repeated, or overtaken by a later picture
    };

    explicit ReportGate(int sources) : claims_(static_cast<std::size_t>(sources)) {}

    std::optional<PictureReport> admit(const Datagram& datagram, Seconds now);
    [[nodiscard]] const Ignored& ignored() const { return ignored_; }

private:
    struct Claim {
        Address sender;
        std::uint64_t run = 0;
        std::uint32_t picture = 0;
        Seconds last_heard;
    };

    std::vector<std::optional<Claim>> claims_;
    Ignored ignored_;
};

} // namespace natlock::app
