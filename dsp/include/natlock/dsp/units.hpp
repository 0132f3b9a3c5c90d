#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <numbers>

namespace natlock {

/// A number with a unit. Quantities of different units do not mix.
template <class Unit>
class Quantity {
public:
    constexpr Quantity() = default;
    constexpr explicit Quantity(double value) : value_{value} {}

    [[nodiscard]] constexpr double value() const { return value_; }

    friend constexpr auto operator<=>(Quantity, Quantity) = default; // NOLINT(modernize-use-nullptr): a false alarm
    friend constexpr Quantity operator-(Quantity a) { return Quantity{-a.value_}; }
    friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity{a.value_ + b.value_}; }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity{a.value_ - b.value_}; }
    friend constexpr Quantity operator*(Quantity a, double factor) { return Quantity{a.value_ * factor}; }
    friend constexpr Quantity operator*(double factor, Quantity a) { return a * factor; }
    friend constexpr Quantity operator/(Quantity a, double divisor) { return Quantity{a.value_ / divisor}; }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.value_ / b.value_; }
    friend constexpr Quantity abs(Quantity a) { return a.value_ < 0 ? -a : a; }
    constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
    constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }

private:
    double value_ = 0;
};

using Hertz = Quantity<struct HertzUnit>;
using Seconds = Quantity<struct SecondsUnit>;
using Degrees = Quantity<struct DegreesUnit>;
using Volts = Quantity<struct VoltsUnit>;
/// A gain, a loss, or a ratio of two levels.
using Decibels = Quantity<struct DecibelsUnit>;
/// A level. A full-scale sine is 0 dBFS.
using Dbfs = Quantity<struct DbfsUnit>;
/// How far a frequency is from its nominal value, as a fraction of it: `100_ppm` is 1e-4.
using FrequencyOffset = Quantity<struct FrequencyOffsetUnit>;

/// A position in a stream of samples, counted from 0, or a number of samples.
using SampleCount = std::int64_t;

/// The number of cycles in a time.
constexpr double operator*(Hertz frequency, Seconds time) {
    return frequency.value() * time.value();
}
constexpr double operator*(Seconds time, Hertz frequency) {
    return frequency * time;
}
constexpr Seconds operator/(double cycles, Hertz frequency) {
    return Seconds{cycles / frequency.value()};
}
constexpr Hertz operator/(double cycles, Seconds time) {
    return Hertz{cycles / time.value()};
}
constexpr Dbfs operator+(Dbfs level, Decibels gain) {
    return Dbfs{level.value() + gain.value()};
}
constexpr Dbfs operator-(Dbfs level, Decibels loss) {
    return level + -loss;
}
/// How far `level` is above `reference`.
constexpr Decibels above(Dbfs level, Dbfs reference) {
    return Decibels{level.value() - reference.value()};
}

/// The nearest whole number of samples.
inline SampleCount to_samples(Seconds time, Hertz sample_rate) {
    return std::llround(time * sample_rate);
}
constexpr Seconds to_seconds(SampleCount samples, Hertz sample_rate) {
    return static_cast<double>(samples) / sample_rate;
}

inline double amplitude_ratio(Decibels gain) {
    return std::pow(10.0, gain.value() / 20);
}
inline double power_ratio(Decibels gain) {
    return std::pow(10.0, gain.value() / 10);
}
inline Decibels from_amplitude_ratio(double ratio) {
    return Decibels{20 * std::log10(ratio)};
}
inline Decibels from_power_ratio(double ratio) {
    return Decibels{10 * std::log10(ratio)};
}
/// The peak value of a sine at this level.
inline double sine_amplitude(Dbfs level) {
    return amplitude_ratio(Decibels{level.value()});
}
inline Dbfs sine_level(double amplitude) {
    return Dbfs{from_amplitude_ratio(amplitude).value()};
}

inline constexpr double two_pi = 2 * std::numbers::pi;
constexpr double to_radians(Degrees angle) {
    return angle.value() * (two_pi / 360);
}
constexpr Degrees from_radians(double radians) {
    return Degrees{radians * (360 / two_pi)};
}

inline namespace literals {

#define NATLOCK_LITERAL(suffix, Type, times, over)                                                                     \
    constexpr auto operator""##suffix(long double value) {                                                             \
        return static_cast<Type>(static_cast<double>(value * (times) / (over)));                                       \
    }                                                                                                                  \
    constexpr auto operator""##suffix(unsigned long long value) {                                                      \
        return static_cast<Type>(static_cast<double>(value) * (times) / (over));                                       \
    }

NATLOCK_LITERAL(_Hz, Hertz, 1, 1)
NATLOCK_LITERAL(_kHz, Hertz, 1e3, 1)
NATLOCK_LITERAL(_MHz, Hertz, 1e6, 1)
NATLOCK_LITERAL(_s, Seconds, 1, 1)
NATLOCK_LITERAL(_ms, Seconds, 1, 1e3)
NATLOCK_LITERAL(_us, Seconds, 1, 1e6)
NATLOCK_LITERAL(_ns, Seconds, 1, 1e9)
NATLOCK_LITERAL(_deg, Degrees, 1, 1)
NATLOCK_LITERAL(_V, Volts, 1, 1)
NATLOCK_LITERAL(_dB, Decibels, 1, 1)
NATLOCK_LITERAL(_dBFS, Dbfs, 1, 1)
NATLOCK_LITERAL(_ppm, FrequencyOffset, 1, 1e6)
NATLOCK_LITERAL(_ppb, FrequencyOffset, 1, 1e9)

#undef NATLOCK_LITERAL

} // namespace literals

/// The audio sample rates at which every part of the toolkit works.
inline constexpr Hertz lowest_sample_rate = 8_kHz;
inline constexpr Hertz highest_sample_rate = 192_kHz;

/// Gives the rate back, or throws std::invalid_argument if it is outside the range above.
Hertz checked_sample_rate(Hertz sample_rate);

} // namespace natlock
