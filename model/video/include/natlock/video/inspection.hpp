#pragma once

// Looking into video: what an oscilloscope and a vectorscope would show, and why a signal cannot be read.

#include <natlock/video/comparison.hpp>

#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace natlock::video {

/// How far a line rate may be from nominal. hacktv rounds its lines to whole samples, which is up to 580 ppm.
inline constexpr FrequencyOffset line_rate_tolerance = 700_ppm;
/// Syncs further below standard than this count as no input (MN2/511, P.1).
inline constexpr Decibels greatest_sync_loss = 10_dB;

/// Whether its syncs are large enough to light the Pulses lamp.
bool has_pulses(const Reading& signal);

/// All in volts from blanking. A trace is empty if the signal lacks what it shows.
struct Display {
    struct Point {
        double x;
        double y;
    };

    std::vector<Point> edge;    ///< against seconds from the middle of a line sync's leading edge
    std::vector<Point> burst;   ///< against seconds from the reference's peak that is nearest to that edge
    std::vector<Point> vectors; ///< U and V along two lines, with the reference at 180°
    /// The vectors of the 75% bars, yellow to blue, and of the burst; in PAL, then the same with V reversed.
    std::vector<Point> targets;
};

/// A stretch of video, measured as by read_picture(), with what is needed to draw it. It does not keep the samples.
class PictureAnalysis {
public:
    /// Throws std::invalid_argument for a rate out of range.
    PictureAnalysis(std::span<const float> volts, Hertz sample_rate);

    [[nodiscard]] const Reading& reading() const { return reading_; }
    /// It has syncs from end to end, with no cut, and no jump in the burst's phase.
    [[nodiscard]] bool steady() const { return steady_; }
    /// Give it the same samples again. It locks to the burst of `reference`, which is another signal over the same
    /// time or this one; if that has no burst, to its own.
    [[nodiscard]] Display display(std::span<const float> volts, const PictureAnalysis& reference) const;

private:
    struct State;
    std::shared_ptr<const State> state_;
    Reading reading_;
    bool steady_ = false;
};

/// What some samples hold, when they could not be read at the rate given.
struct Diagnosis {
    /// Louder than the noise and hum on a dead circuit.
    bool has_signal = false;
    /// Repeats from line to line at the rate given, as a picture does even without its syncs.
    bool has_lines = false;
    /// The amplitude of its syncs, if all that is wrong is their size.
    std::optional<Volts> sync;
    /// Would be read at that rate if it were the other way up.
    bool inverted = false;
    /// The spacing of sync pulses, if there is a train of them at some other rate.
    std::optional<double> samples_a_line;
    /// The standard of its field syncs, if they are known.
    const LineStandard* standard = nullptr;
};

Diagnosis diagnose(std::span<const float> samples, Hertz sample_rate);

} // namespace natlock::video
