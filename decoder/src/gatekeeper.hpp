#pragma once

#include "line_memory.hpp"

#include <natlock/internal/fft.hpp>

namespace natlock::decoding {

/// Decides whether a tone that has just appeared is a control line, and not a voice, a note or a buzz. The purer and
/// steadier it is, the sooner: 20 ms on a clean line, and about 0.6 s in heavy noise.
class Gatekeeper {
public:
    /// The length of tone that is_beyond_doubt() needs.
    static constexpr Step glance = 40;

    explicit Gatekeeper(const FrontEnd& front_end);

    /// Starts on a new tone.
    void reset();
    /// Whether the last `glance` steps are so pure a tone, of about this power, that nothing more is needed.
    [[nodiscard]] bool is_beyond_doubt(const LineMemory& line, Command tone, float power, Step now);
    /// Weighs one more measurement, and says whether there is now enough evidence.
    [[nodiscard]] bool weigh(const LineMemory& line, const Measurement& measurement);

private:
    /// The strongest other spectral line, as a share of the tone's power; 0 if none stands out of the noise.
    [[nodiscard]] float rival_of(const ToneFit& fit);

    const FrontEnd& front_end_;
    RealFft fft_;
    std::vector<float> samples_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<float> powers_;

    float evidence_ = 0;
    double offset_sum_ = 0;
    double offset_weight_ = 0;
    std::array<float, tone_count> first_amplitudes_{};
};

} // namespace natlock::decoding
