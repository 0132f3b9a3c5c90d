#pragma once

#include "comb_response.hpp"
#include "steady_tone.hpp"
#include "tone_course.hpp"

#include <limits>

namespace natlock::equaliser {

/// All that the meter has found, before it is judged.
struct RawMeasurement {
    LineMeasurement::Signal signal = LineMeasurement::Signal::none;
    Dbfs sent_level;
    std::array<std::optional<SteadyTone>, tone_count> tones{};
    std::optional<CombResponse> combs{};
    bool cut_short = false;
    Dbfs loudest{-std::numeric_limits<double>::infinity()}; ///< of any frame, for when nothing was recognised
    std::vector<ToneCourse> courses{};                      ///< of all eight tones, in a sequence

    [[nodiscard]] std::vector<ToneMeasurement> heard() const;
};

/// Measures a sequence that began within a frame or so of `start`.
RawMeasurement measure_sequence(const SampleHistory& recording, Seconds start, Dbfs sent_level);

/// Fills in `whole`, `verdict` and `findings`.
void judge(const RawMeasurement& raw, LineMeasurement& measurement);

/// The figures and the verdict.
LineMeasurement measurement_of(const RawMeasurement& raw, Hertz sample_rate);

} // namespace natlock::equaliser
