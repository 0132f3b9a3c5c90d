#include "report/analysis/recorder.hpp"

namespace natlock::app {
namespace {

// What one channel alone may put on a page: at most about 3 MB.
constexpr std::size_t points_per_series = 16'000;
constexpr std::size_t stretches_per_lane = 8'000;
constexpr std::size_t spectrogram_columns = 2'048;

constexpr Dbfs faintest_drawn = -100_dBFS;
constexpr Dbfs strongest_drawn = -10_dBFS;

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

ChannelRecorder::ChannelRecorder(int channel, Hertz sample_rate, const DecoderSettings& settings,
                                 std::optional<std::size_t> page_sharers, std::optional<Seconds> expected_length)
    : sample_rate_{sample_rate}, analyser_{sample_rate, settings} {
    record_.channel = channel;
    if (page_sharers) {
        record_.charts.emplace(*page_sharers);
        spectrogram_.emplace(sample_rate, std::max<std::size_t>(spectrogram_columns / *page_sharers, 32),
                             expected_length);
    }
}

template <class Step>
void ChannelRecorder::with_events(Step step) {
    const auto chart = [this](const auto& event) { this->draw(event); };
    step(record_.charts ? analysis::Events{chart, chart, chart, chart} : analysis::Events{});
}

void ChannelRecorder::process(std::span<const float> samples) {
    with_events([&](const analysis::Events& events) { analyser_.process(samples, events); });
    if (spectrogram_) {
        spectrogram_->process(samples);
    }
}

void ChannelRecorder::skip(SampleCount samples) {
    with_events([&](const analysis::Events& events) { analyser_.skip(samples, events); });
    if (spectrogram_) {
        spectrogram_->skip(samples);
    }
}

ChannelRecord ChannelRecorder::finish() {
    analysis::Report& report = record_;
    with_events([&](const analysis::Events& events) { report = analyser_.finish(events); });
    if (spectrogram_) {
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
}

void ChannelRecorder::draw_spectrogram() {
    Raster& raster = record_.charts->spectrogram;
    raster = {spectrogram_->rows(), {}, faintest_drawn.value(), strongest_drawn.value(), "dBFS"};
    record_.charts->spectrogram_row = spectrogram_->row_height();
    const auto low = static_cast<float>(raster.low);
    const auto steps_per_decibel = static_cast<float>(255 / (raster.high - raster.low));
    raster.cells.reserve(spectrogram_->cells().size());
    for (const float power : spectrogram_->cells()) {
        const float cell = power > 0 ? (10 * std::log10(power) - low) * steps_per_decibel : 0;
        raster.cells.push_back(static_cast<std::uint8_t>(std::lrint(std::clamp(cell, 0.F, 255.F))));
    }
}

} // namespace natlock::app
