#pragma once

#include "events.hpp"

#include <natlock/internal/fir.hpp>
#include <natlock/internal/oscillator.hpp>

namespace natlock::line {

/// What a single-sideband carrier system adds: a frequency shift, and sudden changes of phase.
class Carrier {
public:
    explicit Carrier(Hertz sample_rate);

    void restart(std::uint64_t seed) noexcept;
    void configure(const LineSettings& settings) noexcept;
    void process(std::span<float> samples) noexcept;

    /// The delay that it has with these settings.
    [[nodiscard]] SampleCount delay(const LineSettings& settings) const noexcept;

private:
    Hertz sample_rate_;
    std::vector<float> hilbert_;
    FirHistory history_{hilbert_.size()};
    Oscillator sine_;
    Oscillator cosine_;
    Events hits_{0, Stream::phase_hits};
    double hit_radians_ = 0;
    double phase_radians_ = 0;
    bool active_ = false;
};

} // namespace natlock::line
