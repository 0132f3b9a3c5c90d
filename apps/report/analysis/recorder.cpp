#include "apps/report/analysis/recorder.hpp"

#include "model/loop/src/arithmetic.hpp"

namespace natlock::app {
namespace {

// What one channel alone may put on a page: at most about 3 MB.
constexpr std::size_t points_per_series = 16'000;
constexpr std::size_t stretches_per_lane = 8'000;
constexpr std::size_t spectrogram_columns = 2'048;

constexpr Dbfs faintest_drawn = -100_dBFS;
constexpr Dbfs strongest_drawn = -10_dBFS;

} // namespace

void ToneTotals::add(Seconds duration, const std::optional<ToneReading>& reading) {
    time += duration;
    ++spans;
    if (reading &&
        std::isfinite(reading->frequency.value() + reading->level.value() + reading->signal_to_noise.value())) {
        measured += duration;
        sums.frequency += reading->frequency * duration.value();
        sums.level += reading->level * duration.value();
        sums.signal_to_noise += reading->signal_to_noise * duration.value();
    }
}

std::optional<ToneReading> ToneTotals::mean() const {
    const double weight = measured.value();
    if (weight == 0) {
        return std::nullopt;
    }
    return ToneReading{sums.frequency / weight, sums.level / weight, sums.signal_to_noise / weight};
}

void FaultLog::add(const survey::Fault& fault) {
    ++count;
    total += fault.duration;
    if (fault.duration > longest.duration) {
        longest = fault;
    }
    if (listed.size() < most_listed) {
        listed.push_back(fault);
    }
}

void QualityLog::add(Seconds time, const ToneReading& reading) {
    const auto join = [](Slot a, Slot b) {
        return Slot{a.readings + b.readings, a.level_sum + b.level_sum, a.signal_to_noise_sum + b.signal_to_noise_sum};
    };
    for (; time >= slot_length * most_slots; slot_length = slot_length * 2) {
        slots.resize(most_slots);
        for (std::size_t slot = 0; slot < most_slots / 2; ++slot) {
            slots[slot] = join(slots[2 * slot], slots[2 * slot + 1]);
        }
        slots.resize(most_slots / 2);
    }
    slots.resize(static_cast<std::size_t>(time / slot_length) + 1);
    slots.back() = join(slots.back(), {1, reading.level, reading.signal_to_noise});
}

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
    : sample_rate_{sample_rate}, survey_{sample_rate, settings} {
    record_.channel = channel;
    if (page_sharers) {
        record_.charts.emplace(*page_sharers);
        spectrogram_.emplace(sample_rate, std::max<std::size_t>(spectrogram_columns / *page_sharers, 32),
                             expected_length);
    }
}

template <class Step>
void ChannelRecorder::with_events(Step step) {
    step({[this](const ToneSpan& span) { add_span(span); },
          [this](const survey::LineReading& reading) { add_reading(reading); },
          [this](const survey::Fault& fault) { add_fault(fault); }});
}

void ChannelRecorder::process(std::span<const float> samples) {
    samples_ += std::ssize(samples);
    with_events([&](const survey::SurveyEvents& events) { survey_.process(samples, events); });
    if (spectrogram_) {
        spectrogram_->process(samples);
    }
}

ChannelRecord ChannelRecorder::finish() {
    finishing_ = true;
    with_events([&](const survey::SurveyEvents& events) { survey_.finish(events); });
    record_.replay = replay_.result();
    record_.clipped_time = survey_.hits().clipped_time();
    record_.first_clipped = survey_.hits().first_clipped();
    if (spectrogram_) {
        draw_spectrogram();
    }
    return std::move(record_);
}

void ChannelRecorder::add_span(const ToneSpan& span) {
    const Seconds start = to_seconds(span.start_sample, sample_rate_);
    const Seconds end = to_seconds(span.end_sample, sample_rate_);
    in_first_span_ = false;
    record_.commands[index_of(span.command)].add(end - start, span.reading);
    if (span.reading) {
        ToneReading relative = *span.reading;
        relative.frequency -= frequency_of(span.command);
        record_.all_tones.add(end - start, relative);
        record_.tone = {record_.tone ? record_.tone->start : start, end};
    }
    if (loop::is_fast(span.command)) {
        record_.end_of_fast = end;
    }
    if (!record_.charts) {
        replay_.add(span.command, end);
        return;
    }
    ChannelCharts& charts = *record_.charts;
    charts.commands.add(span.command, start, end);
    replay_.add(span.command, end, [&](const loop::Corrections& now) {
        if (loop::colour_sense(span.command) != 0) {
            charts.phase.add(now.time, now.phase.value());
            return;
        }
        charts.timing.add(now.time, now.timing.value());
        const double trim = now.oscillator / 1_ppb;
        if (charts.oscillator.points().empty() || charts.oscillator.points().back().y != trim) {
            charts.oscillator.add(now.time, trim);
        }
    });
}

void ChannelRecorder::add_reading(const survey::LineReading& reading) {
    const std::optional<ToneReading>& tone = reading.tone;
    const bool measured = tone && std::isfinite(tone->level.value() + tone->signal_to_noise.value());
    if (measured) {
        // A reading describes the time just before it.
        record_.quality.add(reading.time - 1_ms, *tone);
    }
    if (!record_.charts) {
        return;
    }
    ChannelCharts& charts = *record_.charts;
    if (measured) {
        charts.level.add(reading.time, tone->level.value());
        charts.noise.add(reading.time, (tone->level - tone->signal_to_noise).value());
        charts.frequency_offset.add(reading.time, (tone->frequency - frequency_of(reading.command)).value());
    } else if (reading.command == Command::no_tone) {
        for (MinMaxSeries* series : {&charts.level, &charts.noise, &charts.frequency_offset}) {
            series->add_gap(reading.time);
        }
    }
}

void ChannelRecorder::add_fault(const survey::Fault& fault) {
    using survey::FaultKind;
    const Seconds end = fault.start + fault.duration;
    if (fault.kind == FaultKind::dropout && !fault.ridden_through) {
        const bool ran_on =
            finishing_ && to_samples(end, sample_rate_) >= samples_ && fault.duration <= loop::longest_run_on;
        if (in_first_span_ || ran_on) {
            return;
        }
    }
    const bool dropout = fault.kind == FaultKind::dropout;
    const bool off_frequency = fault.kind == FaultKind::off_frequency;
    (dropout ? record_.dropouts : off_frequency ? record_.off_frequency : record_.hits).add(fault);
    if (record_.charts) {
        ChannelCharts& charts = *record_.charts;
        (dropout ? charts.dropouts : off_frequency ? charts.off_frequency : charts.hits).add(fault.start, end);
    }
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
