#pragma once

#include <natlock/analysis/tuning.hpp>

#include <vector>

namespace natlock::analysis {

/// The log of the ratio of neighbouring tones. Two steps make 6/5, and single steps are within 0.02% of half that.
inline const double tone_spacing = std::log(6.0 / 5) / 2;

/// What one short spectrum held.
struct Observation {
    SampleCount start = 0;
    std::optional<Hertz> tone; ///< if one sine stood out
    Dbfs level;
    double purity = 0; ///< its share of the power
};

/// A stretch of steady tones that have the spacing of the eight.
struct SpacingFit {
    Tuning tuning;
    std::size_t observations = 0; ///< that fit
    bool doubtful = false;        ///< one tone, and not Normal: it may be any steady sine
};

/// For each speed that some tone suggests, the stretch that fits it best, if that can be taken for a control line.
std::vector<SpacingFit> fit_spacing(std::span<const Observation> observations);

} // namespace natlock::analysis
