#pragma once

// Works back from a source's first lock to how it stood when the recording began.
//
// While a source is locked, all that the commands and the oscillator have done to it must add up to a constant, to
// within the limits of lock. That bounds the drift, and the drift gives the starting error. The line does not say
// whether the oscillator obeyed its trims, so each possibility is fitted, and a figure is stated only if it is near
// enough to all those that fit.

#include <natlock/analysis/report.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace natlock::analysis {

/// The silence that a decoder leaves before a tone that was there when the recording began.
inline constexpr Seconds longest_lead_in = 100_ms;

/// A figure is right if it is within a share of the truth, or within a floor.
template <class Value>
struct Accuracy {
    double share;
    Value floor;

    [[nodiscard]] Value at(Value truth) const { return std::max(share * abs(truth), floor); }
};
/// Those of SourceReport, with a little kept in hand.
inline constexpr Accuracy<Seconds> error_accuracy{0.0095, 0.95_us};
inline constexpr Accuracy<FrequencyOffset> drift_accuracy{0.095, 9.5_ppb};

/// Which trims reached an oscillator.
enum class Trims : std::uint8_t {
    heard, ///< those on the line, where a dropout makes two trains of one
    sent,  ///< those of the mixing point's own wires, which have no dropouts
    none
};

/// The replay at the end of a command.
struct Progress {
    Seconds time;
    Command command = Command::no_tone;
    std::int64_t pulses = 0; ///< the picture pulses that met it
    Seconds timing;          ///< all that the drive unit has advanced
    Degrees phase;           ///< likewise the phase shifter
    Degrees mobile_phase;    ///< likewise that of the mobile variant
    /// By Trims: the timing that they have gained.
    std::array<Seconds, 3> gained{};
    /// Of the error in `timing` that comes from placing the edges of Fast in noise, in square seconds.
    double edge_variance = 0;
};

struct Start {
    std::optional<Seconds> error;
    std::optional<FrequencyOffset> drift;
    Reason no_error = Reason::none;
    Reason no_drift = Reason::none;
    std::optional<bool> tuned{};

    static Start unknown(Reason reason) { return {{}, {}, reason, reason}; }
};

class StartFinder {
public:
    /// The drift is taken to be constant, which a crystal's is not for longer than this.
    static constexpr Seconds longest_acquisition = 1800_s;
    /// Enough of a lock to fit.
    static constexpr Seconds longest_fit = 90_s;
    static constexpr Seconds longest_history = longest_acquisition + longest_fit;

    explicit StartFinder(Steering steering) : steering_{steering} {}

    /// Takes each command in turn. `timed` is the stretch, up to now, for which the source has been seen to hold still,
    /// once that is long enough.
    void add(const Progress& progress, std::optional<Interval> timed);
    /// Some commands were not recorded.
    void skip();

    /// Whether later commands can make no difference.
    [[nodiscard]] bool closed() const { return closed_; }
    /// Nothing if the source never held still.
    [[nodiscard]] std::optional<Start> result(bool mobile) const;

private:
    void close(Reason if_not_timed);

    Steering steering_;
    std::vector<Progress> history_{Progress{}};
    std::optional<Interval> timed_;
    bool closed_ = false;
    Reason failure_ = Reason::none;
};

} // namespace natlock::analysis
