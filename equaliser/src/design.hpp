#pragma once

#include <natlock/equaliser/equaliser.hpp>

namespace natlock::equaliser {

using ToneLevels = std::array<std::optional<Dbfs>, tone_count>;

/// How far a tone lies above Normal, as a fraction of the interval from the lowest tone to the highest.
double place_of(Command tone) noexcept;

/// The nearest design that the equaliser can make.
EqualiserDesign within_limits(EqualiserDesign design) noexcept;

/// The gains that bring tones from these levels to `wanted`. A missing tone lies on the line between its neighbours,
/// or goes on with the slope of the rest. Nothing if all are missing.
std::optional<EqualiserDesign> design_for_levels(const ToneLevels& levels, Dbfs wanted) noexcept;

} // namespace natlock::equaliser
