#pragma once

#include "report/analysis/close_ups.hpp"
#include "report/analysis/record.hpp"

#include <natlock/analysis/analyser.hpp>
#include <natlock/internal/spectrogram.hpp>

namespace natlock::app {

/// Makes the record of one channel from its samples.
class ChannelRecorder {
public:
    /// With `page_sharers`, the number of channels on the page, the record includes charts.
    ChannelRecorder(int channel, Hertz sample_rate, double speed, const DecoderSettings& settings,
                    analysis::Steering steering, std::optional<std::size_t> page_sharers,
                    std::optional<Seconds> expected_length);

    /// From now on, appends every event to a list, which must outlive this.
    void list_events_in(std::vector<LineEvent>& events) { events_ = &events; }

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
    void list(LineEvent::Type type, const analysis::Fault& fault);

    Hertz sample_rate_;
    double speed_;
    analysis::Analyser analyser_;
    std::optional<Spectrogram> spectrogram_;
    std::optional<CloseUpMaker> close_ups_;
    std::vector<LineEvent>* events_ = nullptr;
    SampleCount position_ = 0;
    ChannelRecord record_;
    Command last_command_ = Command::no_tone;
};

} // namespace natlock::app
