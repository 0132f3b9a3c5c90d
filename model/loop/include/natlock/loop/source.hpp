#pragma once

#include <natlock/loop/comparator.hpp>

#include <cstdint>

namespace natlock {

/// The Natlock reference frequency, fNAT: 567/2 times the line rate of 625 lines a picture.
inline constexpr Hertz natlock_reference = 567.0 / 2 * (lines_per_picture / picture_period);

/// The CO2/545 synthesiser: fNAT from a 5 MHz standard, by two dividers and the lower sidebands of two modulators.
constexpr Hertz synthesised_reference(Hertz standard) {
    const Hertz first_sideband = standard - standard / 10;
    return first_sideband - first_sideband / 64;
}

/// The rubidium frequency standard that feeds it, and how far apart two of them may be (P.1 section 2).
inline constexpr Hertz rubidium_frequency = 5_MHz;
inline constexpr FrequencyOffset rubidium_stability = 0.05_ppb;

/// The Natlock-to-PAL converter: subcarrier is 567/2 + 1/4 + 1/625 times the line rate.
constexpr Hertz converted_subcarrier(Hertz reference) {
    const Hertz line_rate = reference / (567.0 / 2);
    return reference + line_rate / 4 + line_rate / lines_per_picture;
}

/// The phase through which the subcarrier turns in a time, and the reverse.
constexpr Degrees subcarrier_phase(Seconds time) {
    return 360_deg * (time * converted_subcarrier(natlock_reference));
}
constexpr Seconds subcarrier_time(Degrees phase) {
    return Seconds{phase / subcarrier_phase(1_s)};
}

/// The waveform generator drive unit (GE1/520), which makes twice-line frequency as fNAT/154 + fNAT/1782.
class DriveUnit {
public:
    /// The switch on the front. Away from `remote`, the unit runs at a Fast rate and ignores the commands.
    enum class Switch : std::uint8_t { remote, advance, retard };

    static constexpr Hertz twice_line_frequency(Command command) {
        const int change = command == Command::fast_advance ? -4 : command == Command::fast_retard ? 4 : 0;
        return natlock_reference / fixed_divider + natlock_reference / (variable_divider + change);
    }
    /// The timing gained in each second of a command: positive for Fast Advance, negative for Fast Retard.
    static constexpr double fast_rate(Command command) {
        return twice_line_frequency(command) / twice_line_frequency(Command::normal) - 1;
    }
    /// One miscount slips the variable divider, and so the output, by 1/1782 of a cycle: 17.957 ns.
    static constexpr Seconds step() { return (1.0 / variable_divider) / twice_line_frequency(Command::normal); }

    void set_switch(Switch position) noexcept { switch_ = position; }
    /// Fast acts for as long as it is applied.
    void run(Command command, Seconds duration) noexcept;
    /// Advance and Retard act once a picture, at the picture pulse.
    void picture_pulse(Command command) noexcept;

    /// All that the syncs have been advanced so far.
    [[nodiscard]] Seconds advance() const noexcept { return advance_; }

private:
    static constexpr int fixed_divider = 154;
    static constexpr int variable_divider = 1782;

    Switch switch_ = Switch::remote;
    Seconds advance_;
};

/// The subcarrier phase shifter (EP1L/509).
class PhaseShifter {
public:
    /// One miscount of a divide-by-15 counter, followed by a divide-by-16: 1.5°.
    static constexpr Degrees step() { return 360_deg / (15 * 16); }

    void pulse(Command command) noexcept;
    /// All that the subcarrier has been advanced so far.
    [[nodiscard]] Degrees advance() const noexcept { return step() * static_cast<double>(steps_); }

private:
    std::int64_t steps_ = 0;
};

/// The oscillator correction unit (UN17/509): a stepping motor that tunes the reference oscillator once for each
/// train of pulses on A′ or R′. It starts in the middle of its range.
class OscillatorCorrection {
public:
    static constexpr Hertz full_range = 4_Hz;
    static constexpr Hertz tuning_step = 0.01_Hz;
    static constexpr FrequencyOffset step() { return FrequencyOffset{tuning_step / natlock_reference}; }

    explicit OscillatorCorrection(Hertz range = full_range) noexcept;

    void picture_pulse(Command command) noexcept;
    [[nodiscard]] FrequencyOffset correction() const noexcept { return step() * position_; }
    [[nodiscard]] bool at_end_of_range() const noexcept {
        return end_ > 0 && (position_ == end_ || position_ == -end_);
    }

private:
    int end_;
    int position_ = 0;
    int train_ = 0; ///< the sense of the last picture's pulse
};

struct SourceSettings {
    Seconds timing_error{};  ///< positive is late
    Degrees phase_error{};   ///< positive is late
    FrequencyOffset drift{}; ///< positive is fast

    Hertz tuning_range = OscillatorCorrection::full_range; ///< 0 Hz for no oscillator correction
    bool steers_syncs = true;                              ///< whether the commands reach the drive unit
    bool steers_subcarrier = true;                         ///< whether they reach the phase shifter
    bool mobile = false;                                   ///< the phase shifter makes a double step, once a field
};

/// A synchronising-signal source: an oscillator with its correction unit, a drive unit and a phase shifter.
/// Its picture pulses fall 40 ms, 80 ms and so on after it is made. Nothing allocates or throws.
class Source {
public:
    explicit Source(const SourceSettings& settings = {}) noexcept;

    /// Lets time pass with a command applied. The duration may be anything from part of a picture to days, and is
    /// taken to the nearest nanosecond. A picture pulse at its very end sees this command.
    void run(Command command, Seconds duration) noexcept;

    /// The error as the mixing point would see it, with the burst or without.
    [[nodiscard]] Observation observe(bool burst = true) const noexcept;
    /// Not wrapped round the picture sequence.
    [[nodiscard]] Seconds timing_error() const noexcept;
    /// Within ±180°.
    [[nodiscard]] Degrees phase_error() const noexcept;
    /// The drift that is left after correction.
    [[nodiscard]] FrequencyOffset oscillator_offset() const noexcept;
    /// The time to the next picture pulse: above 0, and at most 40 ms.
    [[nodiscard]] Seconds until_picture() const noexcept;

    void set_switch(DriveUnit::Switch position) noexcept { drive_unit_.set_switch(position); }
    [[nodiscard]] const DriveUnit& drive_unit() const noexcept { return drive_unit_; }
    [[nodiscard]] const PhaseShifter& phase_shifter() const noexcept { return phase_shifter_; }
    [[nodiscard]] const OscillatorCorrection& oscillator_correction() const noexcept { return correction_; }

private:
    void pulse(Command command) noexcept;

    SourceSettings settings_;
    DriveUnit drive_unit_;
    PhaseShifter phase_shifter_;
    OscillatorCorrection correction_;
    Seconds gained_;              ///< by the oscillator, which moves syncs and subcarrier alike
    std::int64_t picture_ns_ = 0; ///< since the last picture pulse
};

} // namespace natlock
