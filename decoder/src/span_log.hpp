#pragma once

#include "announcer.hpp"
#include "segment_meter.hpp"

#include <limits>

namespace natlock::decoding {

/// Joins the meter's segments into spans without gaps. While a line is on trial its spans are held back, and when it
/// is accepted they are given out, so the record starts where the tone did.
class SpanLog {
public:
    /// A span is dated as `announcer` would date its change.
    SpanLog(const FrontEnd& front_end, const Announcer& announcer, float held_nats);

    void begin(Command command, SampleCount start, SampleCount decided, Callback<ToneSpan> on_span);
    /// Gives the latest command its measurements.
    void end(const Segment& segment);

    /// The line on trial is accepted. `power` and `noise` are what it has now.
    void accept(SampleCount decided, float power, float noise, Callback<ToneSpan> on_span);
    /// The line has been lost. What is held back is dropped.
    void start_trial();
    [[nodiscard]] bool on_trial() const { return on_trial_; }

    /// The input has ended, so no decision is dated after this sample.
    void end_input(SampleCount last_sample) { last_sample_ = last_sample; }
    void finish(SampleCount samples, Callback<ToneSpan> on_span);
    void reset();

private:
    struct Held {
        ToneSpan span;
        Segment segment;
        bool ended = false;
    };

    void open(const ToneSpan& span, Callback<ToneSpan> on_span);
    void give(SampleCount end, Callback<ToneSpan> on_span);

    const FrontEnd& front_end_;
    const Announcer& announcer_;
    float held_nats_;
    ToneSpan open_;
    std::vector<Held> held_;
    bool on_trial_ = true;
    SampleCount accepted_at_ = 0;
    SampleCount last_sample_ = std::numeric_limits<SampleCount>::max();
};

/// A reading from a tone's frequency, and its power and noise in the baseband signal.
ToneReading to_reading(const FrontEnd& front_end, Command tone, double turn, double power, double noise);

} // namespace natlock::decoding
