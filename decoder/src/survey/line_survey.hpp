#pragma once

#include "decoder/src/survey/gap_examiner.hpp"
#include "decoder/src/survey/hit_detector.hpp"

#include <natlock/decoder/decoder.hpp>

namespace natlock::survey {

/// What the line measured at a moment.
struct LineReading {
    Seconds time;
    Command command = Command::no_tone;
    std::optional<ToneReading> tone{};
};

/// Each kind of event comes in order of time. Any of these may be empty; none may throw.
struct SurveyEvents {
    Callback<ToneSpan> on_span{};
    Callback<LineReading> on_reading{}; ///< ten times a second, and whenever the tone is lost
    Callback<Fault> on_fault{};         ///< silence before the first tone and after the last is a dropout too
};

/// A decoder that also looks back over the last two seconds for faults on the line. Its memory is fixed, and its
/// results do not depend on how the input is cut into blocks.
class LineSurvey {
public:
    explicit LineSurvey(Hertz sample_rate, const DecoderSettings& settings = {});

    void process(std::span<const float> samples, const SurveyEvents& events);
    /// Ends the stream.
    void finish(const SurveyEvents& events);

    [[nodiscard]] const HitDetector& hits() const { return hits_; }

private:
    void begin(Command command);
    void examine_until(SampleCount position, const SurveyEvents& events);
    void end_span(const ToneSpan& span, const SurveyEvents& events);
    void tick(const SurveyEvents& events);

    Hertz sample_rate_;
    SampleCount tick_length_;
    Decoder decoder_;
    HitDetector hits_;
    GapExaminer gaps_;
    SampleHistory history_;

    SampleCount span_start_ = 0;
    SampleCount last_decision_ = 0;
    std::optional<Command> examining_;
};

} // namespace natlock::survey
