#pragma once

#include "gap_examiner.hpp"
#include "hit_detector.hpp"

#include <natlock/analysis/analyser.hpp>

namespace natlock::analysis {

/// A decoder that also looks back over the last two seconds, and its look-ahead, for faults on the line. Its memory is
/// fixed, and its results do not depend on how the input is cut into blocks. Silence before the first tone and after
/// the last is a dropout too.
class FaultFinder {
public:
    explicit FaultFinder(Hertz sample_rate, const DecoderSettings& settings);

    void process(std::span<const float> samples, const Events& events);
    /// Ends the stream.
    void finish(const Events& events);

    [[nodiscard]] const HitDetector& hits() const { return hits_; }

private:
    void begin(Command command);
    void examine_until(SampleCount position, const Events& events);
    void end_span(const ToneSpan& span, const Events& events);
    void read(SampleCount sample, Command command, const std::optional<ToneReading>& tone, const Events& events);
    void tick(const Events& events);

    Hertz sample_rate_;
    SampleCount tick_length_;
    SampleCount look_ahead_;
    Decoder decoder_;
    HitDetector hits_;
    GapExaminer gaps_;
    SampleHistory history_;

    SampleCount span_start_ = 0;
    SampleCount last_decision_ = 0;
    SampleCount last_reading_ = 0; ///< the sample that it describes
    std::optional<Command> examining_;
};

} // namespace natlock::analysis
