// Natlock itself: which commands go to which end in each mode (P.1 section 3).

#include "control_line.hpp"
#include "synchroniser.hpp"

#include <utility>

namespace natlock::simulation {
namespace {

enum class End : std::uint8_t { neither, source, mixing_point };

/// The end at which each thing is corrected.
struct Wiring {
    End syncs;
    End subcarrier;
    End oscillator;
};

constexpr Wiring wiring_of(Mode mode) {
    switch (mode) {
    case Mode::genlock:
        return {End::mixing_point, End::mixing_point, End::mixing_point};
    case Mode::mixed:
        return {End::source, End::mixing_point, End::source};
    case Mode::mixed_reverse:
        return {End::mixing_point, End::source, End::mixing_point};
    case Mode::frequency_genlock:
        return {End::source, End::source, End::mixing_point};
    case Mode::colour_phasing:
        return {End::neither, End::source, End::neither};
    case Mode::common_clock:
        return {End::source, End::source, End::neither};
    default:
        return {End::source, End::source, End::source};
    }
}

/// The end whose oscillator is really tuned.
End tuned_end(const Scenario& scenario) {
    const End end = wiring_of(scenario.mode).oscillator;
    return scenario.rubidium && end == End::source ? End::neither : end;
}

Source make_generator(const Scenario& scenario, End end) {
    const Wiring wiring = wiring_of(scenario.mode);
    const Start start = end == End::source ? scenario.start : Start{};
    const bool tuned = tuned_end(scenario) == end;
    return Source{{.timing_error = shorter_way(start.timing_error, true),
                   .phase_error = start.phase_error,
                   .drift = start.drift,
                   .tuning_range = tuned ? OscillatorCorrection::full_range : 0_Hz,
                   .steers_syncs = wiring.syncs == end,
                   .steers_subcarrier = wiring.subcarrier == end,
                   .mobile = scenario.mobile}};
}

/// With a common clock, a source that hears no tone follows the 12.5 Hz square wave instead.
Command square_wave_command(Seconds timing_error) {
    constexpr Seconds dead_space = 20_us;
    return correction_for(shorter_way(timing_error, true), dead_space, Command::fast_advance);
}

class Natlock final : public Synchroniser {
public:
    explicit Natlock(const Scenario& scenario)
        : mode_{scenario.mode}, mobile_{scenario.mobile}, tuned_{tuned_end(scenario) != End::neither},
          classic_{scenario.system == System::monochrome ? monochrome_limits
                   : mobile_                             ? mobile_limits
                                                         : ComparatorLimits{}},
          line_{scenario.tone}, source_{make_generator(scenario, End::source)}, mixing_point_{make_generator(
                                                                                    scenario, End::mixing_point)} {
        if (scenario.controller == ControllerKind::predictive) {
            predictive_.emplace(scenario.controller);
            local_delay_ = scenario.delay + (scenario.tone ? scenario.tone->look_ahead : 0_s);
        }
        if (mode_ == Mode::common_clock) {
            pre_alignment_ = 0_s;
            for (Command command{}; is_fast(command = square_wave_command(source_.timing_error()));) {
                source_.run(command, 2 * picture_period);
                *pre_alignment_ += 2 * picture_period;
            }
        }
    }

    [[nodiscard]] Observation error() const override {
        return {source_.timing_error() - mixing_point_.timing_error(),
                source_.phase_error() - mixing_point_.phase_error()};
    }

    [[nodiscard]] Observation mixing_point_error() const override {
        return {mixing_point_.timing_error(), mixing_point_.phase_error()};
    }

    Activity step(const std::optional<Observation>& seen, const Conditions& conditions) override {
        const Decision decision = decide(seen);
        const Seconds length = mobile_ ? field_period : picture_period;
        const Wiring wiring = wiring_of(mode_);
        (wiring.syncs == End::mixing_point ? mixing_point_ : source_).set_switch(conditions.manual);

        // In genlock the whole loop is at the mixing point, so the transit time is outside it.
        const bool genlock = mode_ == Mode::genlock;
        line_delay_ = genlock ? 0_s : conditions.delay;
        const std::span<const Held> arrived = line_.carry(decision, line_delay_, conditions.tone, length);
        received_ = arrived;
        run(source_, arrived, [this](Command command) {
            const bool aligning = mode_ == Mode::common_clock && command == Command::no_tone;
            return aligning ? square_wave_command(source_.timing_error()) : command;
        });
        if (genlock) {
            run(mixing_point_, arrived, inverted);
        } else if (wiring.subcarrier == End::mixing_point || wiring.oscillator == End::mixing_point) {
            // The predictive controller knows of one delay, so it holds its own end back to match the source.
            // It keeps the same delay throughout a Fast, which would otherwise change in length.
            local_delay_ = std::exchange(sending_fast_, is_fast(decision.command))
                               ? local_delay_
                               : loop_delay().value_or(local_delay_);
            run(mixing_point_, local_wires_.carry(decision, local_delay_, true, length), inverted);
        }
        return {.sent = decision.command,
                .received = arrived.back().command,
                .offset = source_.oscillator_offset() - mixing_point_.oscillator_offset(),
                .at_end_of_range = source_.oscillator_correction().at_end_of_range() ||
                                   mixing_point_.oscillator_correction().at_end_of_range(),
                .mixing_point_moved = mixing_point_.drive_unit().advance(),
                .mixing_point_turned = mixing_point_.phase_shifter().advance(),
                .mixing_point_tuned = mixing_point_.oscillator_offset()};
    }

    [[nodiscard]] std::span<const Held> received() const override { return received_; }
    [[nodiscard]] FrequencyOffset tuning_range() const override {
        return FrequencyOffset{tuned_ ? OscillatorCorrection::full_range / 2 / natlock_reference : 0};
    }
    [[nodiscard]] std::span<const float> audio() const override { return line_.audio(); }
    [[nodiscard]] std::optional<Seconds> loop_delay() const override {
        return predictive_ ? predictive_->loop_delay() : std::nullopt;
    }
    [[nodiscard]] bool delay_too_long() const override {
        return predictive_ && (predictive_->delay_too_long() || line_delay_ > longest_loop_delay);
    }
    [[nodiscard]] std::optional<Seconds> pre_alignment() const override { return pre_alignment_; }

private:
    Decision decide(std::optional<Observation> seen) {
        if (seen && mode_ == Mode::colour_phasing) {
            seen->timing_error = 0_s; // there is no sync comparator
        }
        if (predictive_) {
            return predictive_->next(seen);
        }
        const bool picture_starts = !mobile_ || first_field_;
        first_field_ = !first_field_;
        return {picture_starts ? classic_.next_picture(seen) : classic_.second_field(seen)};
    }

    /// The last command takes up any rounding, so that the step ends exactly on the generator's pulse.
    template <class Translate>
    void run(Source& generator, std::span<const Held> commands, Translate translate) const {
        const Seconds left_after = mobile_ && generator.until_picture() > field_period ? field_period : 0_s;
        for (const Held& held : commands.first(commands.size() - 1)) {
            generator.run(translate(held.command), held.length);
        }
        generator.run(translate(commands.back().command), generator.until_picture() - left_after);
    }

    Mode mode_;
    bool mobile_;
    bool tuned_;
    bool first_field_ = true;
    bool sending_fast_ = false;
    ErrorSignalGenerator classic_;
    std::optional<Controller> predictive_;
    ControlLine line_;
    Seconds line_delay_;
    ControlLine local_wires_;
    Seconds local_delay_;            ///< that of the circuits, until the loop's has been measured
    std::span<const Held> received_; ///< within line_
    Source source_;
    Source mixing_point_;
    std::optional<Seconds> pre_alignment_;
};

} // namespace

std::unique_ptr<Synchroniser> make_natlock(const Scenario& scenario) {
    return std::make_unique<Natlock>(scenario);
}

} // namespace natlock::simulation
