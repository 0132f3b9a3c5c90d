#pragma once

// What to tell the user about a recording's speed, or about tones that are off frequency or too weak.

#include <natlock/analysis/tuning.hpp>

#include <string>
#include <vector>

namespace natlock::app {

/// The limits of --speed.
inline constexpr double lowest_speed = 0.5;
inline constexpr double highest_speed = 2;

/// How the channel was being read.
struct TuningContext {
    std::string name;
    Hertz stated_rate;   ///< of the file or the card
    Hertz position_rate; ///< of the samples that Tuning::start_sample counts
    double speed = 1;    ///< that was being corrected already
    Dbfs threshold;
    bool can_find_speed = true; ///< not on a sound card
};

/// Each names the option that would read the tones properly.
std::vector<std::string> tuning_warnings(const analysis::Mistuning& mistuning, const TuningContext& context);

std::string found_speed_note(const std::string& name, double speed);
/// If a speed that has been found may be out by a whole step between tones.
std::optional<std::string> found_speed_doubt(const std::string& name, const analysis::Tuning& found, Hertz stated_rate);
/// `only_start` if the search stopped before the end of a pipe.
std::string speed_not_found_warning(const std::string& name, bool only_start);

} // namespace natlock::app
