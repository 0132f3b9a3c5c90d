#include <natlock/internal/oscillator.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "oscillator.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace natlock::HWY_NAMESPACE {

// A plain loop, which the compiler vectorises for each instruction set. All of them give the same samples.
void write_sine(std::span<float> output, std::uint64_t phase, std::uint64_t step, float amplitude) {
    constexpr auto radians_per_unit = static_cast<float>(two_pi / 0x1p32);
    for (float& sample : output) {
        const auto angle = static_cast<std::uint32_t>(phase >> 32U);
        // Fold the second and third quarters of the cycle onto the first and fourth: sin(π − x) = sin x.
        // It is done with a mask, as gcc does not vectorise the loop if there is a choice in it.
        const std::uint32_t fold = 0U - ((angle + 0x4000'0000U) >> 31U);
        const std::uint32_t folded = angle ^ (fold & (angle ^ (0x8000'0000U - angle)));
        const float x = static_cast<float>(static_cast<std::int32_t>(folded)) * radians_per_unit;
        const float xx = x * x;
        // Taylor's series to x¹¹, which is within 6e-8 up to π/2.
        const float series =
            1 + xx * (-1 / 6.F + xx * (1 / 120.F + xx * (-1 / 5040.F + xx * (1 / 362880.F + xx * (-1 / 39916800.F)))));
        sample = amplitude * x * series;
        phase += step;
    }
}

} // namespace natlock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace natlock {
namespace {

HWY_EXPORT(write_sine);

std::uint64_t to_phase(double cycles) {
    return static_cast<std::uint64_t>(std::llround(std::remainder(cycles, 1.0) * 0x1p63)) << 1U;
}

} // namespace

Oscillator::Oscillator(Hertz sample_rate, Hertz frequency, Degrees phase) : sample_rate_{sample_rate} {
    set_frequency(frequency);
    set_phase(phase);
}

void Oscillator::set_frequency(Hertz frequency) {
    step_ = to_phase(frequency / sample_rate_);
}

void Oscillator::set_phase(Degrees phase) {
    phase_ = to_phase(phase / 360_deg);
}

void Oscillator::process(std::span<float> output, float amplitude) {
    HWY_DYNAMIC_DISPATCH(write_sine)(output, phase_, step_, amplitude);
    phase_ += step_ * output.size();
}

} // namespace natlock
#endif
