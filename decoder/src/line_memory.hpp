#pragma once

#include "tone_fit.hpp"

namespace natlock::decoding {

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

    /// The density of the noise, or of as much noise as would disturb a fit as a whistle or an echo does.
    [[nodiscard]] float noise() const { return noise_; }
    [[nodiscard]] const ToneBank& bank() const { return bank_; }
    [[nodiscard]] double bank_turn(Command tone) const { return tones_[index_of(tone)].bank_turn; }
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
               learning::level_slack * std::sqrt(power) + learning::level_errors * std::sqrt(noise_ / fit.length());
    }
    /// Whether a fit could be this tone, on a line whose last tone had `old_power`.
    [[nodiscard]] bool has_plausible_level(Command tone, const ToneFit& fit, float old_power) const {
        const auto [least, most] = std::minmax({old_power, power(tone) > 0 ? power(tone) : old_power});
        return fit.power * limits::level_spread >= least && fit.power <= limits::level_spread * most;
    }

    /// How far a fit is from a tone's true frequency, as a fraction of it, and the standard error of that.
    [[nodiscard]] double offset(Command tone, const ToneFit& fit) const { return fit.turn / nominal_turn(tone) - 1; }
    [[nodiscard]] double offset_error(Command tone, const ToneFit& fit) const {
        return fit.turn_error(noise_in(fit)) / nominal_turn(tone);
    }
    /// Whether a fit is within the tolerance, or beyond it by no more than so many standard errors.
    [[nodiscard]] bool in_tune(Command tone, const ToneFit& fit, double errors) const {
        return std::abs(offset(tone, fit)) <= limits::tuning + errors * offset_error(tone, fit);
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
    float last_residue_ = 0; ///< of the piece before, as a density
    bool was_alike_ = false; ///< that and the one before it
    int measurements_ = 0;
};

} // namespace natlock::decoding
