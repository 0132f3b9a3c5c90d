#pragma once

#include "follower.hpp"

namespace natlock::decoding {

/// Turns the follower's story into spans without gaps. While a line is on trial its spans are held back, and when it
/// is accepted they are given out, so the record starts where the tone did.
class Logbook {
public:
    explicit Logbook(const FrontEnd& front_end);

    void begin(Command command, SampleCount start, SampleCount decided, Callback<ToneSpan> on_span);
    /// Gives the latest command its measurements.
    void end(const Follower::Segment& segment);

    /// The line on trial is accepted. `power` and `noise` are what it has now.
    void accept(SampleCount decided, float power, float noise, Callback<ToneSpan> on_span);
    /// The line has been lost. What is held back is dropped.
    void start_trial();
    [[nodiscard]] bool on_trial() const { return on_trial_; }

    void finish(SampleCount samples, Callback<ToneSpan> on_span);
    void reset();

private:
    struct Held {
        ToneSpan span;
        Follower::Segment segment;
        bool ended = false;
    };

    void open(const ToneSpan& span, Callback<ToneSpan> on_span);

    const FrontEnd& front_end_;
    ToneSpan open_;
    std::vector<Held> held_;
    bool on_trial_ = true;
    SampleCount accepted_at_ = 0;
};

/// A reading from a tone's frequency, and its power and noise in the baseband signal.
ToneReading to_reading(const FrontEnd& front_end, Command tone, double turn, double power, double noise);

} // namespace natlock::decoding
