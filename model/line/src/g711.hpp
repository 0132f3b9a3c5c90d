#pragma once

#include <natlock/line/line.hpp>

#include <algorithm>
#include <bit>

namespace natlock::line {

/// A sample after G.711 coding and decoding. Both laws keep a sign, one of eight segments and four more bits, and
/// give back the middle of the interval.
inline float companded(float sample, Companding law) noexcept {
    // In 16-bit steps. µ-law's segments are powers of two once a bias is added; A-law's first two share a step size.
    const unsigned bias = law == Companding::mu_law ? 132 : 0;
    const auto size = static_cast<unsigned>(std::min(std::abs(sample) * 32768, 32767.F - static_cast<float>(bias)));
    const unsigned step = std::max(std::bit_floor(size + bias) / 16, law == Companding::mu_law ? 8U : 16U);
    const unsigned middle = ((size + bias) & ~(step - 1)) + step / 2 - bias;
    return std::copysign(static_cast<float>(middle) / 32768, sample);
}

} // namespace natlock::line
