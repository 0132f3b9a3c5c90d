#pragma once

#include <natlock/video/generator.hpp>

#include <complex>
#include <span>
#include <vector>

namespace natlock::video {

/// Colour-separation signals, in volts above black.
struct Rgb {
    double red = 0;
    double green = 0;
    double blue = 0;

    [[nodiscard]] constexpr double luminance() const { return 0.299 * red + 0.587 * green + 0.114 * blue; }
};

/// The weighted colour-difference signals, in volts: U (B−Y) is the real part and V (R−Y) the imaginary.
using Chroma = std::complex<double>;

/// The 75% colour bars, from white to black, with 1 for peak white.
inline constexpr std::array<Rgb, 8> colour_bars{{{1, 1, 1},
                                                 {0.75, 0.75, 0},
                                                 {0, 0.75, 0.75},
                                                 {0, 0.75, 0},
                                                 {0.75, 0, 0.75},
                                                 {0.75, 0, 0},
                                                 {0, 0, 0.75},
                                                 {0, 0, 0}}};

/// The UN18/503, up to its modulators. The same class with modified_unit is the NTSC-type form.
class ChrominanceUnit {
public:
    /// It filters signals that are sampled every `interval`.
    ChrominanceUnit(const ColourSystem& system, ChrominanceSwitch channels, Seconds interval);

    static Chroma matrix(const Rgb& colour);
    /// With the V axis upright.
    static Chroma burst_of(const ColourSystem& system);

    /// The modulating signals for a line of picture. The burst is made by adding the gate, from 0 to 1, to them.
    [[nodiscard]] std::vector<Chroma> process(std::span<const Rgb> picture, std::span<const double> burst_gate) const;

private:
    Chroma burst_;
    ChrominanceSwitch channels_;
    std::vector<double> filter_;
};

} // namespace natlock::video
