#pragma once

// The figures mean something only if the line is linear and stays the same while it is measured. The comb and the
// tones measure it twice over, and each tone lasts long enough to be watched, so that can be checked.

#include "raw_measurement.hpp"

namespace natlock::equaliser {

/// A finding of `wow`, if the line's speed changed.
std::optional<LineFinding> check_speed(const RawMeasurement& raw);
/// A finding of `automatic-gain` or `noise-suppression`, if its gain did.
std::optional<LineFinding> check_gain(const RawMeasurement& raw);
/// A finding of `reverberation`, if the tones go on after they have ended.
std::optional<LineFinding> check_reverberation(const RawMeasurement& raw);
/// A remark of `no-response`, if the comb cannot confirm the tones: it is absent, or tells of another line.
std::optional<LineFinding> check_comb(const RawMeasurement& raw);

} // namespace natlock::equaliser
