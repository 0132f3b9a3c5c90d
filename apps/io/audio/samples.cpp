#include "io/audio/samples.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "io/audio/samples.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Plain loops, which the compiler vectorises for each instruction set.
HWY_BEFORE_NAMESPACE();
namespace natlock::app::HWY_NAMESPACE {

constexpr float full_scale = 32768;

HWY_INLINE void strided(std::span<const std::int16_t> input, std::size_t stride, std::span<float> output) {
    for (std::size_t i = 0; i < output.size(); ++i) {
        output[i] = static_cast<float>(input[i * stride]) * (1 / full_scale);
    }
}

void widen(std::span<const std::int16_t> input, std::size_t stride, std::span<float> output) {
    if (stride == 1) {
        strided(input, 1, output);
    } else if (stride == 2) {
        strided(input, 2, output);
    } else {
        strided(input, stride, output);
    }
}

std::size_t make_finite(std::span<float> samples) {
    constexpr std::uint32_t exponent = 0x7F80'0000;
    std::uint32_t count = 0;
    for (float& sample : samples) {
        const auto bits = std::bit_cast<std::uint32_t>(sample);
        const bool bad = (bits & exponent) == exponent;
        count += bad ? 1U : 0U;
        sample = std::bit_cast<float>(bad ? 0U : bits);
    }
    return count;
}

std::size_t narrow(std::span<const float> input, std::span<std::int16_t> output) {
    // Adding 1.5 × 2²³ leaves the nearest whole number in the low bits. Larger values keep their order.
    constexpr float rounder = 0x1.8p23F;
    constexpr auto zero = std::bit_cast<std::int32_t>(rounder);
    constexpr std::int32_t limit = 32768;
    std::uint32_t clipped = 0;
    for (std::size_t i = 0; i < input.size(); ++i) {
        const auto value = std::bit_cast<std::int32_t>(input[i] * full_scale + rounder);
        clipped += static_cast<std::uint32_t>(value > zero + limit) + static_cast<std::uint32_t>(value < zero - limit);
        output[i] = static_cast<std::int16_t>(std::min(std::max(value, zero - limit), zero + limit - 1) - zero);
    }
    return clipped;
}

std::size_t search(std::string_view bytes, std::string_view marker) {
    constexpr std::size_t stretch = 1024;
    std::size_t at = 0;
    for (; at + stretch + 3 <= bytes.size(); at += stretch) {
        const char* first = bytes.data() + at;
        std::uint8_t least = 0xFF; // of the differences
        for (std::size_t i = 0; i < stretch; ++i) {
            least = std::min(least, static_cast<std::uint8_t>((first[i] ^ marker[0]) | (first[i + 1] ^ marker[1]) |
                                                              (first[i + 2] ^ marker[2]) | (first[i + 3] ^ marker[3])));
        }
        if (least == 0) {
            break;
        }
    }
    return bytes.find(marker, at);
}

} // namespace natlock::app::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock::app {

HWY_EXPORT(widen);
HWY_EXPORT(make_finite);
HWY_EXPORT(narrow);
HWY_EXPORT(search);

std::size_t find_marker(std::string_view bytes, std::string_view marker) {
    return HWY_DYNAMIC_DISPATCH(search)(bytes, marker);
}

void take_channel(std::span<const std::int16_t> input, std::size_t stride, std::span<float> output) {
    HWY_DYNAMIC_DISPATCH(widen)(input, stride, output);
}

std::size_t silence_non_finite(std::span<float> samples) {
    return HWY_DYNAMIC_DISPATCH(make_finite)(samples);
}

std::size_t quantise(std::span<const float> input, std::span<std::int16_t> output) {
    return HWY_DYNAMIC_DISPATCH(narrow)(input, output);
}

std::size_t quantise(std::span<const float> input, std::span<std::int32_t> output, int bits) {
    const double scale = std::ldexp(1.0, bits - 1);
    const double step = std::ldexp(1.0, 32 - bits);
    std::size_t clipped = 0;
    for (std::size_t i = 0; i < input.size(); ++i) {
        const double value = std::rint(static_cast<double>(input[i]) * scale);
        clipped += std::abs(value) > scale ? 1U : 0U;
        output[i] = static_cast<std::int32_t>(std::max(-scale, std::min(value, scale - 1)) * step);
    }
    return clipped;
}

} // namespace natlock::app
#endif
