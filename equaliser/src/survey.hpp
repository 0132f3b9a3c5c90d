#pragma once

#include "comb_response.hpp"
#include "steady_tone.hpp"

#include <limits>

namespace natlock::equaliser {

/// All that the meter has found, before it is judged.
struct Survey {
    LineMeasurement::Signal signal = LineMeasurement::Signal::none;
    Dbfs sent_level;
    std::array<std::optional<SteadyTone>, tone_count> tones{};
    std::optional<CombResponse> combs{};
    bool cut_short = false;
    Dbfs loudest{-std::numeric_limits<double>::infinity()}; ///< of any frame, for when nothing was recognised

    [[nodiscard]] std::vector<ToneMeasurement> heard() const;
};

/// The straight line through the tones' frequency errors: a clock scales frequencies, and a carrier adds to them.
/// Nothing with fewer than three tones.
std::optional<FrequencyError> fit_frequency_error(const std::vector<ToneMeasurement>& tones);

/// Measures a sequence that began within a frame or so of `start`.
Survey survey_sequence(const Recording& recording, Seconds start, Dbfs sent_level);

/// The figures and the verdict.
LineMeasurement measurement_of(const Survey& survey, Hertz sample_rate);

} // namespace natlock::equaliser
