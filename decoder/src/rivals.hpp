#pragma once

#include "tone_fit.hpp"

#include <natlock/internal/fft.hpp>

namespace natlock::decoding {

/// The other spectral lines beside a tone, as shares of its power. One that does not stand out of the noise is 0.
struct Rivals {
    float strongest = 0;
    Hertz frequency; ///< of the strongest
    float second = 0;
    float overtone = 0; ///< at twice the tone's frequency; it is not one of the above
};

/// Looks at the input, before the front end's filter, for what a voice or an instrument would bring with it.
class RivalFinder {
public:
    explicit RivalFinder(const FrontEnd& front_end);

    [[nodiscard]] Rivals beside(const ToneFit& fit);

private:
    const FrontEnd& front_end_;
    RealFft fft_;
    std::vector<float> samples_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<float> powers_;
};

} // namespace natlock::decoding
