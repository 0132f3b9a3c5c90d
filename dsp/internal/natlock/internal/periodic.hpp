#pragma once

#include <natlock/dsp/units.hpp>

namespace natlock {

/// The value within half a period of zero.
template <class Unit>
Quantity<Unit> wrapped(Quantity<Unit> value, Quantity<Unit> period) {
    if (abs(value) <= period / 2) {
        return value;
    }
    // std::remainder is exact but slow, so it is kept for the values that need it.
    constexpr double many_periods = 1e6;
    return abs(value) < period * many_periods ? value - period * static_cast<double>(std::lrint(value / period))
                                              : Quantity<Unit>{std::remainder(value.value(), period.value())};
}

} // namespace natlock
