#pragma once

#include "line_memory.hpp"

namespace natlock::decoding {

/// A tone that a detector has found.
struct Sighting {
    Command tone;
    Step start;
    ToneFit fit;
    Step reach = 0; ///< how far out the start may be
};

/// One command's worth of tone.
struct Segment {
    Command tone = Command::no_tone;
    Step start = 0; ///< as first placed
    Step reach = 0;
    Step decided = 0;
    float power = 0;   ///< of late
    Step measured = 0; ///< the first step that has not been measured
    ToneFit latest;    ///< the last fit made of it
    bool placed = false;
    SampleCount start_sample = 0; ///< once placed

    // Sums over its measurements, weighted by their lengths.
    double steps = 0;
    double power_sum = 0;
    double noise_sum = 0;
    // Weighted by how sure each is of the frequency.
    double turn_weight = 0;
    double turn_sum = 0;
};

/// How far a detector has got.
struct Progress {
    Step now = 0;    ///< the steps taken in
    Step judged = 0; ///< those of them that have been decided on
    Step seen = 0;   ///< the present tone was there up to this step
};

/// Measures the tones that a detector finds, places their edges, and learns the line from them. It ends a tone itself
/// if the measurements show it to be off frequency or too weak.
class SegmentMeter {
public:
    /// Each tone is changed, placed, measured (any number of times) and ended. The first two come in either order.
    class Listener {
    public:
        /// As soon as a tone is found, changes or is lost.
        virtual void changed(const Segment& segment) = 0;
        /// When the exact start of a tone, or of no_tone, is known.
        virtual void placed(Command command, SampleCount start, Step decided) = 0;
        virtual void measured(const Measurement& measurement) = 0;
        virtual void ended(const Segment& segment) = 0;

    protected:
        ~Listener() = default;
    };

    /// Whether a sighting's fit is long enough to place the tone's start with.
    enum class Placing : std::uint8_t { once_measured, at_once };

    SegmentMeter(const FrontEnd& front_end, Dbfs threshold, Listener& listener);

    /// Ends the present tone, if there is one, and begins another. Gives false if the old one turned out to be none
    /// of ours: then there is no tone.
    bool change(const Sighting& sighting, Placing placing, Progress progress);
    /// The step up to which the tone must be known to last before measure_piece() is called.
    [[nodiscard]] Step piece_due() const { return segment_.measured + learning::piece + learning::last_piece; }
    /// Gives false if the tone has ended.
    bool measure_piece(Progress progress) { return measure(segment_.measured + learning::piece, progress); }
    /// The tone was there at `sure`, and had stopped by `gone`.
    void stop(Step sure, Step gone, Progress progress);
    /// Measures what is left of the tone before `end`. Gives false if that shows it to be none of ours.
    bool close(Step end, Progress progress);
    void reset();

    void set_threshold(Dbfs threshold);
    [[nodiscard]] float threshold_power() const { return threshold_power_; }
    [[nodiscard]] bool above_threshold(Command tone, float power) const;

    [[nodiscard]] const Segment& segment() const { return segment_; }
    [[nodiscard]] bool has_tone() const { return segment_.tone != Command::no_tone; }
    [[nodiscard]] const LineMemory& line() const { return line_; }
    [[nodiscard]] Step silent_since() const { return silent_since_; }
    /// Where the present tone, or no_tone, started, as well as is known now.
    [[nodiscard]] SampleCount start_sample(Step now) const {
        return segment_.placed ? segment_.start_sample : place_start(segment_.latest, now);
    }

private:
    bool measure(Step to, Progress progress);
    bool is_off_frequency(const Measurement& measurement);
    void place(const ToneFit& head, Step now);
    [[nodiscard]] SampleCount place_start(const ToneFit& head, Step now) const;
    void give_up(SampleCount end, Step silent_since, Step now);

    const FrontEnd& front_end_;
    Listener& listener_;
    LineMemory line_;
    float threshold_power_ = 0;
    std::array<float, tone_count> power_gains_{};

    Segment segment_;
    ToneFit previous_; ///< the last fit of the tone before; of no power after no_tone
    Step silent_since_ = 0;
    double recent_offset_ = 0; ///< the segment's frequency offset, smoothed
    int offsets_ = 0;
    bool was_off_ = false; ///< the piece before
};

} // namespace natlock::decoding
