#pragma once

#include "detection.hpp"

#include <natlock/decoder/decoder.hpp>

namespace natlock::decoding {

/// Follows whatever looks like a tone from its start, through its changes, to its end, and measures it on the way.
/// Whether that is really a control line is for the Gatekeeper to say.
class Follower {
public:
    /// One command's worth of tone.
    struct Segment {
        Command tone = Command::no_tone;
        Step start = 0; ///< as first placed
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

    /// Hears the story in this order for each tone: changed, placed, measured (any number of times), ended.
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

    Follower(FrontEnd& front_end, Dbfs threshold, Listener& listener);

    /// Takes in the steps before `end`, or stops sooner on losing the tone.
    void advance(Step end);
    /// The input has ended.
    void finish();
    void reset();
    void set_threshold(Dbfs threshold);

    /// The steps taken in so far.
    [[nodiscard]] Step now() const { return now_; }
    [[nodiscard]] const Segment& segment() const { return segment_; }
    [[nodiscard]] const LineMemory& line() const { return line_; }
    /// Where the present tone started, as well as is known now.
    [[nodiscard]] SampleCount start_sample() const {
        return segment_.placed ? segment_.start_sample : place_start(segment_.latest);
    }
    /// Whether the present tone has just been seen, with no other in the lead.
    [[nodiscard]] bool is_sure() const {
        return now_ - seen_ <= FrontEnd::smear && promising_ < seen_ - FrontEnd::smear;
    }

private:
    [[nodiscard]] bool above_threshold(Command tone, float power) const;
    void place(const ToneFit& head);
    void hunt();
    bool glide(Step end);
    void examine();
    void blank_click();
    bool seek_change(Step from);
    void begin(const Sighting& sighting);
    void set_pace();
    bool measure(Step to);
    bool is_off_frequency(const Measurement& measurement);
    [[nodiscard]] SampleCount place_start(const ToneFit& head) const;
    void close(Step end);
    void lose();
    void give_up(SampleCount end);

    FrontEnd& front_end_;
    float threshold_power_ = 0;
    Listener& listener_;
    LineMemory line_;

    Step now_ = 0;
    Segment segment_;
    ToneFit previous_; ///< the last fit of the tone before; of no power after no_tone
    Step silent_since_ = 0;
    double recent_offset_ = 0; ///< the segment's frequency offset, smoothed
    int offsets_ = 0;

    // The cheap watch that is kept on a steady tone.
    Phasor expected_;    ///< the next step, as predicted
    float misfit_ = 0;   ///< the power of the recent errors in that
    Step seen_ = 0;      ///< the tone was still there up to this step
    Step promising_ = 0; ///< another tone was in the lead up to this step
    Step settled_ = 0;   ///< the end of the last disturbance

    /// Lengths that depend on the signal to noise.
    struct Pace {
        Step search;
        Step confirm;
        Step patience;
        Step lag;    ///< how far measurement stays behind, so as not to take in a change that is still undecided
        Step stride; ///< steps between searches
        bool noisy;  ///< too noisy for the cheap watch
    } pace_{};
};

} // namespace natlock::decoding
