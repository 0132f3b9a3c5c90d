#pragma once

#include "linear.hpp"

#include <natlock/equaliser/equaliser.hpp>

#include <complex>
#include <vector>

namespace natlock::equaliser {

ResponsePoint response_of(std::span<const float> taps, Hertz sample_rate, Hertz frequency) noexcept;

/// Turns a design into the taps of an FIR filter. Only construction allocates.
///
/// Of all the filters that meet some conditions on their response, it finds the one with the least Σ h(t)² / w(t),
/// for an envelope w that rises quickly and dies away slowly. That filter is w times a sum of cosines, one for each
/// condition. The early peak of w keeps the delay short, and its smoothness makes the gain fall outside the tones.
class TapDesigner {
public:
    explicit TapDesigner(Hertz sample_rate);

    [[nodiscard]] std::size_t length() const noexcept { return envelope_.size(); }
    void make(const EqualiserDesign& design, std::span<float> taps) noexcept;

    /// The tones and the points half-way between them come first, then those on the skirts, where the gain has a
    /// ceiling, and then those where it should be zero.
    static constexpr std::size_t pass_points = 2 * tone_count - 1;
    static constexpr std::size_t skirt_points = 7;
    static constexpr std::size_t points = pass_points + skirt_points + 8;

private:
    /// Re(H × turn) should be `value` at a point. More slack lets it miss by more.
    struct Condition {
        std::size_t point;
        std::complex<double> turn;
        double value;
        double slack;
    };
    static constexpr std::size_t condition_count = tone_count + 2 * points;
    using Conditions = std::array<Condition, condition_count>;
    using Weights = std::array<double, condition_count>;

    [[nodiscard]] Conditions conditions_for(const EqualiserDesign& design) const noexcept;
    /// The response at a point to the cosine of one condition.
    [[nodiscard]] std::complex<double> response(std::size_t point, const Condition& condition) const noexcept;
    [[nodiscard]] std::complex<double> response(std::size_t point, const Conditions& conditions,
                                                const Weights& weights) const noexcept;
    /// Holds each tone's gain along the phase that these weights give it, so that the gain is exact whatever the phase.
    void follow_phases(Conditions& conditions, const Weights& weights) const noexcept;
    /// Presses down harder on each skirt point that these weights put above its ceiling, and eases off the others.
    void hold_skirts(Conditions& conditions, const Weights& weights) const noexcept;
    void fit(const EqualiserDesign& design, std::span<float> taps) noexcept;

    Hertz sample_rate_;
    std::array<Hertz, points> frequencies_;
    std::vector<double> envelope_;
    /// The envelope's transform at the difference and at the sum of each two frequencies.
    std::array<std::array<std::complex<double>, points>, points> at_difference_;
    std::array<std::array<std::complex<double>, points>, points> at_sum_;
    Matrix<condition_count> matrix_{};
};

} // namespace natlock::equaliser
