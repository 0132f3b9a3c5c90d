#include "report/span_printer.hpp"

#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>

#include <fmt/format.h>

namespace natlock::app {
namespace {

Style style_of(Command command) {
    return is_correction(command) ? Style::yellow : command == Command::normal ? Style::green : Style::dim;
}

/// The columns of text. They close up to leave room for the time of day in 80.
struct SpanColumns {
    int length, frequency, level, noise;
};
constexpr SpanColumns span_columns(bool with_time) {
    return with_time ? SpanColumns{10, 10, 11, 7} : SpanColumns{12, 12, 12, 9};
}

} // namespace

SpanPrinter::SpanPrinter(SpanFormat format, Hertz sample_rate, bool several_channels, const RecordingClock& clock,
                         TextRows text_rows)
    : format_{format}, sample_rate_{sample_rate}, several_channels_{several_channels}, clock_{clock},
      start_time_{clock.iso(0_s)}, text_rows_{text_rows} {
    if (format == SpanFormat::csv) {
        waiting_ = fmt::format("channel,start_s,duration_s,command,frequency_hz,level_dbfs{}\n",
                               clock.is_known() ? ",time" : "");
    } else if (format == SpanFormat::text && text_rows == TextRows::changes) {
        waiting_ = fmt::format("{:<{}}{}{:>12}  {:<14}{:>12}\n", clock.is_known() ? "Time" : "",
                               clock.is_known() ? 14 : 0, several_channels ? "Ch " : "", "Start", "Command", "Level");
    } else if (format == SpanFormat::text && text_rows == TextRows::spans) {
        const SpanColumns width = span_columns(clock.is_known());
        waiting_ = styled(fmt::format("{:<{}}{}{:>12}{:>{}}  {:<14}{:>{}}{:>{}}{:>{}}", clock.is_known() ? "Time" : "",
                                      clock.is_known() ? 14 : 0, several_channels ? "Ch " : "", "Start", "Length",
                                      width.length, "Command", "Frequency", width.frequency, "Level", width.level,
                                      "S/N", width.noise),
                          Style::bold) +
                   '\n';
    }
}

void SpanPrinter::add(int channel, const ToneSpan& span) {
    if (format_ == SpanFormat::text) {
        add_text(channel, span);
        return;
    }
    // A duration is the difference of two rounded times, so that durations add up without drift.
    const auto rounded_time = [&](SampleCount sample) {
        return std::round(to_seconds(sample, sample_rate_).value() * 1e6) / 1e6;
    };
    const double start = rounded_time(span.start_sample);
    const double end = rounded_time(span.end_sample);
    const std::optional<ToneReading>& tone = span.reading;
    // General formatting would take longer than the decoding does.
    const auto append = [this](const auto&... parts) { ((waiting_ += parts), ...); };
    if (format_ == SpanFormat::labels) {
        append(fixed_text(start, 6), '\t', fixed_text(end, 6), '\t',
               several_channels_ ? std::to_string(channel + 1) + ": " : "", name_of(span.command), '\n');
    } else if (format_ == SpanFormat::csv) {
        append(std::to_string(channel + 1), ',', fixed_text(start, 6), ',', fixed_text(end - start, 6), ',',
               name_of(span.command), ',', tone ? fixed_text(tone->frequency.value(), 2) : "", ',',
               tone ? fixed_text(tone->level.value(), 2) : "");
        if (clock_.is_known()) {
            append(',', clock_.iso(Seconds{start}));
        }
        append('\n');
    } else {
        std::vector<Json::Field> row{{"channel", channel + 1},
                                     {"start_s", Json::fixed(start, 6)},
                                     {"duration_s", Json::fixed(end - start, 6)},
                                     {"command", name_of(span.command)},
                                     {"frequency_hz", tone ? Json::fixed(tone->frequency.value(), 2) : Json{}},
                                     {"level_dbfs", tone ? Json::fixed(tone->level.value(), 2) : Json{}},
                                     {"snr_db", tone ? Json::fixed(tone->signal_to_noise.value(), 2) : Json{}},
                                     {"start_sample", span.start_sample},
                                     {"end_sample", span.end_sample},
                                     {"decided_sample", span.decided_sample}};
        if (clock_.is_known()) {
            row.insert(row.end(), {{"start_time", start_time_}, {"time", clock_.iso(Seconds{start})}});
        }
        append(Json::object(row).text(), '\n');
    }
}

void SpanPrinter::add(int channel, const ToneChange& change) {
    if (format_ != SpanFormat::text || text_rows_ != TextRows::changes) {
        return;
    }
    add_time(to_seconds(change.start_sample, sample_rate_));
    waiting_ += several_channels_ ? fmt::format("{:>2} ", channel + 1) : "";
    waiting_ += fmt::format("{:>12}  ", clock_text(to_seconds(change.start_sample, sample_rate_)));
    waiting_ += change.command == Command::no_tone
                    ? fmt::format("{}\n", name_of(change.command))
                    : fmt::format("{:<14}{:7.1f} dBFS\n", name_of(change.command), change.level.value());
}

/// A row with only the date comes first, whenever that is new.
void SpanPrinter::add_time(Seconds position) {
    if (const std::optional<TimeOfDay> time = clock_.at(position)) {
        if (const std::string date = time->date_text(); date != date_) {
            date_ = date;
            const std::string zone = time->zone_text();
            waiting_ += styled(zone.empty() ? date : date + " UTC" + (zone == "Z" ? "" : zone), Style::dim) + '\n';
        }
        waiting_ += time->time_text() + "  ";
    }
}

void SpanPrinter::add_text(int channel, const ToneSpan& span) {
    const SampleCount samples = span.end_sample - span.start_sample;
    totals_[channel][index_of(span.command)].add(to_seconds(samples, sample_rate_), span.reading);
    if (text_rows_ != TextRows::spans) {
        return;
    }

    const SpanColumns width = span_columns(clock_.is_known());
    add_time(to_seconds(span.start_sample, sample_rate_));
    waiting_ += several_channels_ ? fmt::format("{:>2} ", channel + 1) : "";
    waiting_ += fmt::format("{:>12} {:>{}}  ", clock_text(to_seconds(span.start_sample, sample_rate_)),
                            clock_text(to_seconds(samples, sample_rate_)), width.length - 1);
    waiting_ += styled(fmt::format("{:<{}}", name_of(span.command), span.reading ? 14 : 0), style_of(span.command));
    if (const auto& reading = span.reading) {
        waiting_ +=
            fmt::format("{:{}.1f} Hz{:{}.1f} dBFS{:{}.0f} dB", reading->frequency.value(), width.frequency - 3,
                        reading->level.value(), width.level - 5, reading->signal_to_noise.value(), width.noise - 3);
    }
    waiting_ += '\n';
}

void SpanPrinter::add_summary(int channel, const Totals& totals) {
    Seconds length;
    std::int64_t commands = -totals[index_of(Command::no_tone)].spans;
    for (const analysis::ToneTotals& tone : totals) {
        length += tone.time;
        commands += tone.spans;
    }
    const std::string found = commands == 0 ? "no Natlock tone" : counted(commands, "command");
    waiting_ +=
        '\n' + styled(fmt::format("Channel {}: {} in {}", channel + 1, found, clock_text(length)), Style::bold) + '\n';
    for (std::size_t index = 0; index < totals.size() && commands > 0; ++index) {
        if (const analysis::ToneTotals& tone = totals[index]; tone.spans > 0) {
            const std::optional<ToneReading> mean = tone.mean();
            waiting_ += fmt::format("  {:<15}{:>7} x{:>13}{:7.1f}%", name_of(static_cast<Command>(index)), tone.spans,
                                    clock_text(tone.time), 100 * (tone.time / length));
            waiting_ +=
                mean ? fmt::format("{:10.1f} Hz{:7.1f} dBFS\n", mean->frequency.value(), mean->level.value()) : "\n";
        }
    }
}

void SpanPrinter::print_rows() {
    print(waiting_);
    waiting_.clear();
}

void SpanPrinter::finish() {
    for (const auto& [channel, totals] : totals_) {
        add_summary(channel, totals);
    }
    print_rows();
}

} // namespace natlock::app
