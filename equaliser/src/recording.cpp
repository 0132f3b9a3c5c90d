#include "recording.hpp"

#include <natlock/internal/window.hpp>

namespace natlock::equaliser {

std::vector<float> excerpt(const SampleHistory& recording, Seconds from, Seconds length) {
    std::vector<float> copy(static_cast<std::size_t>(to_samples(length, meter_rate)));
    recording.read(to_samples(from, meter_rate), copy);
    return copy;
}

std::vector<Phasor> phasors(std::span<const float> samples, Hertz frequency, Seconds window, Seconds hop) {
    const auto size = static_cast<std::size_t>(to_samples(window, meter_rate));
    const auto step = static_cast<std::size_t>(to_samples(hop, meter_rate));
    const double radians = -two_pi * (frequency / meter_rate);
    std::vector<Phasor> kernel(size);
    for (std::size_t n = 0; n < size; ++n) {
        kernel[n] = std::polar(2 / static_cast<double>(size), radians * static_cast<double>(n));
    }
    apply_hann(std::span{kernel}, static_cast<double>(size - 1) / 2, static_cast<double>(size));
    std::vector<Phasor> found;
    for (std::size_t at = 0; at + size <= samples.size(); at += step) {
        Phasor sum;
        for (std::size_t n = 0; n < size; ++n) {
            sum += kernel[n] * static_cast<double>(samples[at + n]);
        }
        found.push_back(sum * std::polar(1.0, radians * static_cast<double>(at)));
    }
    return found;
}

} // namespace natlock::equaliser
