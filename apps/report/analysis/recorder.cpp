#include "report/analysis/recorder.hpp"

namespace natlock::app {
namespace {

// What one channel alone may put on a page: at most about 3 MB.
constexpr std::size_t points_per_series = 16'000;
constexpr std::size_t stretches_per_lane = 8'000;
constexpr std::size_t spectrogram_columns = 2'048;

} // namespace

ChannelCharts::ChannelCharts(std::size_t sharers) {
    commands.limit(stretches_per_lane / sharers);
    for (Stretches* lane : {&dropouts, &off_frequency, &hits}) {
        lane->limit(stretches_per_lane / sharers);
    }
    for (MinMaxSeries* series : {&level, &noise, &frequency_offset, &timing, &phase, &oscillator}) {
        series->limit(points_per_series / sharers);
    }
}

ChannelRecorder::ChannelRecorder(int channel, Hertz sample_rate, double speed, const DecoderSettings& settings,
                                 analysis::Steering steering, std::optional<std::size_t> page_sharers,
                                 std::optional<Seconds> expected_length)
    : sample_rate_{sample_rate}, speed_{speed}, analyser_{sample_rate, settings, speed, steering} {
    record_.channel = channel;
    if (page_sharers) {
        record_.charts.emplace(*page_sharers);
        spectrogram_.emplace(sample_rate, std::max<std::size_t>(spectrogram_columns / *page_sharers, 32),
                             expected_length);
        close_ups_.emplace(sample_rate, *page_sharers);
    }
}

template <class Step>
void ChannelRecorder::with_events(Step step) {
    const auto chart = [this](const auto& event) { this->draw(event); };
    const auto on_fault = [this](const analysis::Fault& fault) {
        list(LineEvent::Type::fault, fault);
        if (record_.charts) {
            draw(fault);
        }
    };
    step(record_.charts ? analysis::Events{chart, chart, on_fault, chart} : analysis::Events{.on_fault = on_fault});
}

void ChannelRecorder::list(LineEvent::Type type, const analysis::Fault& fault) {
    if (events_ != nullptr) {
        events_->push_back({record_.channel, type, fault});
    }
}

void ChannelRecorder::process(std::span<const float> samples) {
    position_ += std::ssize(samples);
    const auto longest = static_cast<std::size_t>(to_samples(CloseUpMaker::longest_block, sample_rate_));
    while (!samples.empty()) {
        const std::span<const float> block = samples.first(std::min(samples.size(), longest));
        samples = samples.subspan(block.size());
        if (record_.charts) {
            spectrogram_->process(block);
            close_ups_->process(block);
        }
        with_events([&](const analysis::Events& events) { analyser_.process(block, events); });
    }
}

void ChannelRecorder::skip(SampleCount samples) {
    with_events([&](const analysis::Events& events) { analyser_.skip(samples, events); });
    if (samples > 0) {
        list(LineEvent::Type::not_recorded,
             {.start = to_seconds(position_, sample_rate_), .duration = to_seconds(samples, sample_rate_)});
    }
    position_ += samples;
    if (record_.charts) {
        spectrogram_->skip(samples);
        close_ups_->skip(samples);
    }
}

ChannelRecord ChannelRecorder::finish() {
    analysis::Report& report = record_;
    with_events([&](const analysis::Events& events) { report = analyser_.finish(events); });
    if (!report.tone) {
        list(LineEvent::Type::no_tone, {.duration = report.duration});
    }
    if (record_.charts) {
        draw_spectrogram();
    }
    return std::move(record_);
}

void ChannelRecorder::draw(const ToneSpan& span) {
    last_command_ = span.command;
    record_.charts->commands.add(span.command, to_seconds(span.start_sample, sample_rate_),
                                 to_seconds(span.end_sample, sample_rate_));
}

void ChannelRecorder::draw(const analysis::Corrections& now) {
    ChannelCharts& charts = *record_.charts;
    if (colour_sense(last_command_) != 0) {
        charts.phase.add(now.time, now.phase.value());
        return;
    }
    charts.timing.add(now.time, now.timing.value());
    const double trim = now.oscillator / 1_ppb;
    if (charts.oscillator.points().empty() || charts.oscillator.points().back().y != trim) {
        charts.oscillator.add(now.time, trim);
    }
}

void ChannelRecorder::draw(const analysis::LineReading& reading) {
    ChannelCharts& charts = *record_.charts;
    if (const std::optional<ToneReading>& tone = reading.tone) {
        charts.level.add(reading.time, tone->level.value());
        charts.noise.add(reading.time, (tone->level - tone->signal_to_noise).value());
        charts.frequency_offset.add(reading.time, (tone->frequency - frequency_of(reading.command)).value());
    } else {
        for (MinMaxSeries* series : {&charts.level, &charts.noise, &charts.frequency_offset}) {
            series->add_gap(reading.time);
        }
    }
}

void ChannelRecorder::draw(const analysis::Fault& fault) {
    ChannelCharts& charts = *record_.charts;
    Stretches& lane = fault.kind == analysis::FaultKind::dropout         ? charts.dropouts
                      : fault.kind == analysis::FaultKind::off_frequency ? charts.off_frequency
                                                                         : charts.hits;
    lane.add(fault.start, fault.start + fault.duration);
    close_ups_->add(fault);
}

void ChannelRecorder::draw_spectrogram() {
    Raster& raster = record_.charts->spectrogram;
    raster = {.rows = spectrogram_->rows(),
              .low = faintest_drawn.value(),
              .high = strongest_drawn.value(),
              .unit = "dBFS",
              .row_height = spectrogram_->row_height().value() / speed_,
              .column_length = spectrogram_->column_length(),
              .close_ups = close_ups_->finish()};
    append_cells(spectrogram_->cells(), raster.cells);
    for (Raster::CloseUp& close_up : raster.close_ups) {
        close_up.row_height /= speed_;
    }
}

} // namespace natlock::app
