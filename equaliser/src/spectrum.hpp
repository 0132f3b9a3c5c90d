#pragma once

#include "recording.hpp"

namespace natlock::equaliser {

/// The power spectrum of samples at meter_rate, averaged over frames, with a window that leaks less than 16-bit noise.
class Spectrum {
public:
    static constexpr std::size_t frame_size = 4096;
    /// How far a sine spreads to each side.
    static constexpr Hertz lobe = meter_rate / frame_size * 5;

    /// There must be at least frame_size samples.
    explicit Spectrum(std::span<const float> samples);

    /// The mean square in a band. What has been left out counts as being like the rest.
    [[nodiscard]] double power(Hertz from, Hertz to) const;
    /// The mean square of a sine within `reach` of a frequency, or 0 unless it stands clear of the noise beside it.
    [[nodiscard]] double line_power(Hertz frequency, Hertz reach) const;
    void leave_out(Hertz frequency, Hertz reach);

private:
    std::vector<double> bins_; // NaN where left out
    double least_prominence_;
};

} // namespace natlock::equaliser
