#pragma once

#include "tone_fit.hpp"

namespace natlock::decoding {

/// Tones within 1.2% of their frequency must be accepted, and those 2% off refused. The line is drawn half way.
inline constexpr double frequency_tolerance = 0.016;
inline constexpr double frequency_refused = 0.02;
/// The tones of one line may differ by 12 dB; this power ratio is 14 dB.
inline constexpr float level_spread = 25;
/// What the filter leaks of a tone into its own noise reading: −70 dB.
inline constexpr float least_noise = 1e-7F;

/// What a stretch of one tone measures.
struct Measurement {
    Command tone = Command::no_tone;
    ToneFit fit;
    float power = 0;       ///< of the tone, even if its phase broke in the stretch
    float noise = 0;       ///< a density, clicks and all
    bool unbroken = false; ///< one sinusoid and even noise account for the stretch
};

/// What has been learnt of the line since its tone appeared: its noise, and each tone's frequency and level.
class LineMemory {
public:
    explicit LineMemory(const FrontEnd& front_end);

    /// Forgets the old line. Until they are heard, all tones are taken to be as far off frequency as this one.
    void start(Command tone, const ToneFit& fit);
    void forget();
    /// Measures a stretch, and learns from it.
    Measurement measure(Command tone, Step from, Step to);

    [[nodiscard]] ToneFit fit(Command tone, Step from, Step to) const {
        return fit_tone(front_end_, from, to, turn(tone), noise_);
    }
    [[nodiscard]] Splits search(Command old_tone, Step from, Step to) const {
        return front_end_.kernels().search(front_end_.window(from, to), bank_, old_tone);
    }

    [[nodiscard]] float noise() const { return noise_; }
    /// The line's noise, or more if that is what a fit has left over.
    [[nodiscard]] float noise_in(const ToneFit& fit) const {
        return std::max(noise_, fit.residue / front_end_.noise_power());
    }
    [[nodiscard]] double turn(Command tone) const { return tones_[index_of(tone)].turn; }
    [[nodiscard]] double nominal_turn(Command tone) const { return tones_[index_of(tone)].nominal_turn; }
    /// 0 until the tone has been heard.
    [[nodiscard]] float power(Command tone) const { return tones_[index_of(tone)].power; }

    /// Whether a fit has a power, as nearly as its length and the noise can tell.
    [[nodiscard]] bool has_power(const ToneFit& fit, float power) const {
        return std::abs(std::sqrt(fit.power) - std::sqrt(power)) <=
               0.3F * std::sqrt(power) + 2 * std::sqrt(noise_ / fit.length());
    }

    /// How far a fit is from a tone's true frequency, as a fraction of it, and the standard error of that.
    [[nodiscard]] double offset(Command tone, const ToneFit& fit) const { return fit.turn / nominal_turn(tone) - 1; }
    [[nodiscard]] double offset_error(Command tone, const ToneFit& fit) const {
        return fit.turn_error(noise_in(fit)) / nominal_turn(tone);
    }
    /// Whether a fit is within the tolerance, or beyond it by no more than so many standard errors.
    [[nodiscard]] bool in_tune(Command tone, const ToneFit& fit, double errors) const {
        return std::abs(offset(tone, fit)) <= frequency_tolerance + errors * offset_error(tone, fit);
    }

private:
    struct Tone {
        double nominal_turn = 0;
        double turn = 0;
        double bank_turn = 0;
        float power = 0;
    };

    void tune(Command tone, double turn);
    [[nodiscard]] Roughness noise_beside(Command tone, const ToneFit& fit, float limit) const;

    const FrontEnd& front_end_;
    std::array<Tone, tone_count> tones_{};
    ToneBank bank_{};
    float noise_ = 0;
    int measurements_ = 0;
};

} // namespace natlock::decoding
