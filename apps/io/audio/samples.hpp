#pragma once

// The loops that touch every sample of a file, in vector code.

#include <cstdint>
#include <span>
#include <string_view>

namespace natlock::app {

/// Takes every `stride`th sample, to fill the output. Full scale becomes 1.
void take_channel(std::span<const std::int16_t> input, std::size_t stride, std::span<float> output);

/// Turns NaN and infinity into 0, and counts them.
std::size_t silence_non_finite(std::span<float> samples);

/// Rounds to 16 bits, or to `bits` at the top of 32, and counts the samples that were beyond full scale.
std::size_t quantise(std::span<const float> input, std::span<std::int16_t> output);
std::size_t quantise(std::span<const float> input, std::span<std::int32_t> output, int bits);

/// The first place of a four-byte marker, or npos.
std::size_t find_marker(std::string_view bytes, std::string_view marker);

} // namespace natlock::app
