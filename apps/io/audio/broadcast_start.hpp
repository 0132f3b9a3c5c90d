#pragma once

// The start of a recording, from the `bext` chunk of a Broadcast WAV (EBU Tech 3285).

#include "report/time_of_day.hpp"

#include <natlock/dsp/units.hpp>

#include <chrono>
#include <optional>
#include <string_view>

namespace natlock::app {

/// When the first sample was taken, by the recorder's own clock. The format has no time zone.
struct BroadcastStart {
    std::optional<std::chrono::year_month_day> date; ///< nothing if the recorder left it blank
    SampleCount samples_since_midnight = 0;          ///< at the file's rate; less than a day
    bool to_the_sample = false; ///< from the time reference; otherwise from the origination time, in whole seconds
};

/// From the body of the chunk. Nothing if it gives no time.
std::optional<BroadcastStart> read_broadcast_start(std::string_view bext, Hertz rate);
/// The body of a chunk. The zone, for which the format has no field, is given in the description.
std::string make_broadcast_start(const TimeOfDay& start, Hertz rate);

} // namespace natlock::app
