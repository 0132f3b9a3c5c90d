#include "recording.hpp"

#include <algorithm>

namespace natlock::equaliser {

void Recording::append(std::span<const float> samples) {
    samples_.insert(samples_.end(), samples.begin(), samples.end());
}

void Recording::keep(Seconds length) {
    // In big steps, so that each sample is moved only a few times.
    const SampleCount wanted = to_samples(length, meter_rate);
    if (const SampleCount spare = std::ssize(samples_) - wanted; spare > wanted / 4) {
        samples_.erase(samples_.begin(), samples_.begin() + spare);
        first_ += spare;
    }
}

std::vector<float> Recording::excerpt(Seconds from, Seconds length) const {
    std::vector<float> copy(static_cast<std::size_t>(to_samples(length, meter_rate)));
    const SampleCount offset = to_samples(from, meter_rate) - first_;
    const SampleCount begin = std::max<SampleCount>(offset, 0);
    const SampleCount end = std::min<SampleCount>(offset + std::ssize(copy), std::ssize(samples_));
    if (begin < end) {
        std::copy(samples_.begin() + begin, samples_.begin() + end, copy.begin() + (begin - offset));
    }
    return copy;
}

std::vector<Phasor> phasors(std::span<const float> samples, Hertz frequency, Seconds window, Seconds hop) {
    const auto size = static_cast<std::size_t>(to_samples(window, meter_rate));
    const auto step = static_cast<std::size_t>(to_samples(hop, meter_rate));
    const double radians = -two_pi * (frequency / meter_rate);
    std::vector<Phasor> kernel(size);
    for (std::size_t n = 0; n < size; ++n) {
        const double hann = 1 - std::cos(two_pi * (static_cast<double>(n) + 0.5) / static_cast<double>(size));
        kernel[n] = std::polar(2 * hann / static_cast<double>(size), radians * static_cast<double>(n));
    }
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

double quantile(std::vector<double> values, double share) {
    const auto chosen = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

} // namespace natlock::equaliser
