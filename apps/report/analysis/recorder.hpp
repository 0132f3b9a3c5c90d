#pragma once

#include "report/analysis/record.hpp"

#include <natlock/analysis/analyser.hpp>
#include <natlock/internal/spectrogram.hpp>

namespace natlock::app {

/// Makes the record of one channel from its samples.
class ChannelRecorder {
public:
    /// With `page_sharers`, the number of channels on the page, the record includes charts.
    ChannelRecorder(int channel, Hertz sample_rate, const DecoderSettings& settings,
                    std::optional<std::size_t> page_sharers, std::optional<Seconds> expected_length);

    void process(std::span<const float> samples);
    /// Passes over so many samples that were not recorded.
    void skip(SampleCount samples);
    ChannelRecord finish();

private:
    template <class Step>
    void with_events(Step step);
    void draw(const ToneSpan& span);
    void draw(const analysis::Corrections& now);
    void draw(const analysis::LineReading& reading);
    void draw(const analysis::Fault& fault);
    void draw_spectrogram();

    Hertz sample_rate_;
    analysis::Analyser analyser_;
    std::optional<Spectrogram> spectrogram_;
    ChannelRecord record_;
    Command last_command_ = Command::no_tone;
};

} // namespace natlock::app
