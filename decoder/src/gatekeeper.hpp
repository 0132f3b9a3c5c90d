#pragma once

#include "line_memory.hpp"
#include "rivals.hpp"

namespace natlock::decoding {

/// Decides whether a tone that has just appeared is a control line, and not a voice, a note or a buzz. The purer and
/// steadier it is, the sooner: 20 ms on a clean line, and about 0.6 s in heavy noise or beside a whistle.
class Gatekeeper {
public:
    Gatekeeper(const FrontEnd& front_end, const believing::Leniency& leniency);

    /// Starts on a new tone.
    void reset();
    /// A line that was believed has been lost at this step. If Normal is soon back at its power, one piece will do.
    void expect_return(Step lost, float power) { lost_line_ = {lost + believing::longest_break, power}; }
    void forget_line() { lost_line_ = {}; }
    /// Whether the glance before `end` is so pure a tone, of about this power, that nothing more is needed.
    [[nodiscard]] bool is_pure(const LineMemory& line, Command tone, float power, Step end);
    /// Weighs one more measurement, and says whether there is now enough evidence.
    [[nodiscard]] bool weigh(const LineMemory& line, const Measurement& measurement);

private:
    /// What a tone has measured so far, each averaged over a few pieces.
    struct Heard {
        float amplitude = 0;
        double offset = 0;
        double offset_error = 0;
    };
    struct LostLine {
        Step expected_until = 0;
        float power = 0;
    };
    /// The time in which pieces like one would be believed.
    struct Verdict {
        enum class Kind : std::uint8_t { counts, proves_nothing, fails } kind;
        Seconds time{};
    };

    [[nodiscard]] Verdict verdict_on(const LineMemory& line, const Measurement& measurement);
    [[nodiscard]] bool is_lost_line(const Measurement& measurement) const;
    [[nodiscard]] bool is_on_scale(const ToneFit& fit, double tolerance) const;
    [[nodiscard]] bool is_nearer_scale(const LineMemory& line, Command tone, const ToneFit& fit) const;
    [[nodiscard]] bool is_in_sequence(double offset, double error) const;
    [[nodiscard]] bool is_one_whistle(const Rivals& rivals) const;

    const FrontEnd& front_end_;
    believing::Leniency leniency_;
    RivalFinder rivals_;

    LostLine lost_line_;
    float evidence_ = 0;
    double offset_sum_ = 0;
    double offset_weight_ = 0;
    std::array<Heard, tone_count> heard_{};
};

} // namespace natlock::decoding
