#pragma once

// Test signals, measures of what comes out, and ways to set a plugin up.

#include "tests/plugins/host/host.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <span>

namespace natlock::test {

inline constexpr Hertz test_rate = 48_kHz;

inline std::size_t samples_in(Seconds time) {
    return static_cast<std::size_t>(to_samples(time, test_rate));
}

inline void append(Samples& samples, const Samples& more) {
    samples.insert(samples.end(), more.begin(), more.end());
}

/// A sine at line-up level, whose frequency is given sample by sample.
template <class Frequency>
Samples tones(Seconds length, Frequency frequency_at) {
    Samples samples(samples_in(length));
    double cycles = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<float>(sine_amplitude(line_up_level) * std::sin(two_pi * cycles));
        cycles += frequency_at(i) / test_rate;
    }
    return samples;
}

inline Samples sine(Hertz frequency, Seconds length) {
    return tones(length, [frequency](std::size_t) { return frequency; });
}

/// The eight tones in turn.
inline Samples traffic(Seconds length, Seconds each = 80_ms) {
    return tones(length, [each](std::size_t i) { return frequency_of(all_tones[i / samples_in(each) % tone_count]); });
}

inline Samples noise(std::size_t size, std::mt19937& random) {
    Samples samples(size);
    std::generate(samples.begin(), samples.end(), [&] { return std::uniform_real_distribution{-1.0F, 1.0F}(random); });
    return samples;
}

/// No NaN, infinity or subnormal.
inline bool all_sound(const Channels& audio) {
    return std::all_of(audio.begin(), audio.end(), [](const Samples& samples) {
        return std::all_of(samples.begin(), samples.end(), [](float x) { return x == 0 || std::isnormal(x); });
    });
}

inline double peak(std::span<const float> samples) {
    const auto [least, most] = std::minmax_element(samples.begin(), samples.end());
    return std::max(-*least, *most);
}

inline double largest_difference(std::span<const float> a, std::span<const float> b) {
    if (a.size() != b.size() || a.empty()) {
        return INFINITY;
    }
    double largest = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        const double difference = std::abs(a[i] - b[i]);
        largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
    }
    return largest;
}

/// A third of the largest fourth difference, against the peak. A step of height h gives about h. A steady tone gives
/// (2π f / rate)⁴ / 3, which is 0.013 at 3400 Hz, and a change from Normal to Test with continuous phase up to 0.047.
inline double click_size(std::span<const float> samples) {
    Samples differences(samples.begin(), samples.end());
    for (int order = 0; order < 4; ++order) {
        std::adjacent_difference(differences.begin(), differences.end(), differences.begin());
    }
    return peak(std::span{differences}.subspan(4)) / 3 / peak(samples);
}
inline constexpr double click_limit = 0.06;

/// Moves every parameter at random.
inline void shake(Plugin& plugin, std::mt19937& random) {
    for (std::size_t index = plugin.parameters().size(); index-- > 0;) {
        plugin.automate(index, std::uniform_real_distribution{0.0F, 1.0F}(random));
    }
}

inline std::vector<std::string> all_texts(const Plugin& plugin) {
    std::vector<std::string> texts;
    for (const ParameterInfo& parameter : plugin.parameters()) {
        texts.push_back(plugin.text(parameter.name));
    }
    return texts;
}

/// Sets a plugin so that it has something to do.
inline void put_to_work(Plugin& plugin) {
    if (plugin.takes_notes()) {
        plugin.set("Mode", "Step");
        plugin.set("Step time", "0.11");
    } else if (plugin.sends_notes()) {
        plugin.set("Threshold", "-40");
    } else if (plugin.name().ends_with("Equaliser")) {
        plugin.set("Gain", "-3");
        plugin.set("Slope", "9");
    } else {
        plugin.set("Preset", "Carrier");
        plugin.set("Signal/noise", "60");
        plugin.set("Clicks", "off");
    }
}

} // namespace natlock::test
