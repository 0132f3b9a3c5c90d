#pragma once

// The datagrams between a source and its mixing point. docs/reference/live.md gives their layout.

#include <natlock/dsp/units.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace natlock::app {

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

} // namespace natlock::app
