#pragma once

#include "apps/report/analysis/record.hpp"
#include "decoder/src/survey/line_survey.hpp"

namespace natlock::app {

/// Makes the record of one channel from its samples.
class ChannelRecorder {
public:
    /// With `page_sharers`, the number of channels on the page, the record includes charts.
    ChannelRecorder(int channel, Hertz sample_rate, const DecoderSettings& settings,
                    std::optional<std::size_t> page_sharers, std::optional<Seconds> expected_length);

    void process(std::span<const float> samples);
    ChannelRecord finish();

private:
    template <class Step>
    void with_events(Step step);
    void add_span(const ToneSpan& span);
    void add_reading(const survey::LineReading& reading);
    void add_fault(const survey::Fault& fault);
    void draw_spectrogram();

    Hertz sample_rate_;
    survey::LineSurvey survey_;
    loop::Replay replay_;
    std::optional<Spectrogram> spectrogram_;
    ChannelRecord record_;
    SampleCount samples_ = 0;
    bool in_first_span_ = true;
    bool finishing_ = false;
};

} // namespace natlock::app
