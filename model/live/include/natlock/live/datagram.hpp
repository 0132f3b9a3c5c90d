#pragma once

// The datagrams between a source and its mixing point. docs/reference/live.md gives their layout.

#include <natlock/dsp/units.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace natlock::live {

inline constexpr int most_sources = 64;

/// What the vision circuit would carry: where one picture of a source lies against the reference.
struct PictureReport {
    int source = 1;            ///< from 1: the output channel of the mixing point that steers it
    std::uint64_t run = 0;     ///< drawn at random when the source starts
    std::uint32_t picture = 0; ///< counted from the start of the run
    Seconds timing_error;      ///< within ±40 ms
    Degrees phase_error;       ///< within ±180°
};

/// The mixing point's answer. It is only for show: nothing in it steers the source.
struct Receipt {
    int source = 1;
    std::uint64_t run = 0;
    std::optional<Seconds> loop_delay;
};

std::string to_datagram(const PictureReport& report);
std::string to_datagram(const Receipt& receipt);

/// Nothing, unless the bytes are one whole datagram of this kind and version, with every field in range.
std::optional<PictureReport> parse_picture_report(std::string_view bytes);
std::optional<Receipt> parse_receipt(std::string_view bytes);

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

    /// `sender` is any text that tells one sender from another, such as its address and port.
    std::optional<PictureReport> admit(std::string_view datagram, std::string_view sender, Seconds now);
    [[nodiscard]] const Ignored& ignored() const { return ignored_; }

private:
    struct Claim {
        std::string sender;
        std::uint64_t run = 0;
        std::uint32_t picture = 0;
        Seconds last_heard;
    };

    std::vector<std::optional<Claim>> claims_;
    Ignored ignored_;
};

} // namespace natlock::live
