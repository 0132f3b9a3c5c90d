#include "report/span_printer.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace natlock::app {
namespace {

/// One row for a program to read. General formatting would take longer than the decoding does.
class Row {
public:
    Row& operator<<(std::string_view text) {
        end_ = std::copy(text.begin(), text.end(), end_);
        return *this;
    }

    Row& operator<<(std::int64_t number) {
        end_ = std::to_chars(end_, end_ + longest_number, number).ptr;
        return *this;
    }

    /// A count of units of the last decimal place.
    template <int decimals>
    struct Fixed {
        std::int64_t units;
    };

    template <int decimals>
    Row& operator<<(Fixed<decimals> number) {
        std::array<char, decimals> fraction{};
        std::int64_t rest = std::abs(number.units);
        for (std::size_t digit = decimals; digit-- > 0; rest /= 10) {
            fraction[digit] = static_cast<char>('0' + rest % 10);
        }
        return *this << (number.units < 0 ? "-" : "") << rest << "." << std::string_view{fraction.data(), decimals};
    }

    [[nodiscard]] std::string_view text() const { return {text_.data(), end_}; }

private:
    static constexpr std::ptrdiff_t longest_number = 20;
    std::array<char, 512> text_; // the longest row is about 300
    char* end_ = text_.data();
};

Row::Fixed<2> hundredths(double value) {
    return {std::llround(value * 100)};
}

Style style_of(Command command) {
    return is_correction(command) ? Style::yellow : command == Command::normal ? Style::green : Style::dim;
}

} // namespace

SpanPrinter::SpanPrinter(SpanFormat format, Hertz sample_rate, bool several_channels, TextRows text_rows)
    : format_{format}, sample_rate_{sample_rate}, several_channels_{several_channels}, text_rows_{text_rows} {
    if (format == SpanFormat::csv) {
        waiting_ = "channel,start_s,duration_s,command,frequency_hz,level_dbfs\n";
    } else if (format == SpanFormat::text && text_rows == TextRows::changes) {
        waiting_ = fmt::format("{}{:>12}  {:<14}{:>12}\n", several_channels ? "Ch " : "", "Start", "Command", "Level");
    } else if (format == SpanFormat::text && text_rows == TextRows::spans) {
        waiting_ = styled(fmt::format("{}{:>12}{:>12}  {:<14}{:>12}{:>12}{:>9}", several_channels ? "Ch " : "", "Start",
                                      "Length", "Command", "Frequency", "Level", "S/N"),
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
    using Time = Row::Fixed<6>;
    const Time start{std::llround(to_seconds(span.start_sample, sample_rate_).value() * 1e6)};
    const Time end{std::llround(to_seconds(span.end_sample, sample_rate_).value() * 1e6)};
    const Time duration{end.units - start.units};
    const std::int64_t number = channel + 1;
    Row row;
    if (format_ == SpanFormat::labels) {
        row << start << "\t" << end << "\t";
        if (several_channels_) {
            row << number << ": ";
        }
        row << name_of(span.command);
    } else if (format_ == SpanFormat::csv) {
        row << number << "," << start << "," << duration << "," << name_of(span.command) << ",";
        if (span.reading) {
            row << hundredths(span.reading->frequency.value()) << "," << hundredths(span.reading->level.value());
        } else {
            row << ",";
        }
    } else {
        row << R"({"channel":)" << number << R"(,"start_s":)" << start << R"(,"duration_s":)" << duration
            << R"(,"command":")" << name_of(span.command);
        if (span.reading) {
            row << R"(","frequency_hz":)" << hundredths(span.reading->frequency.value()) << R"(,"level_dbfs":)"
                << hundredths(span.reading->level.value()) << R"(,"snr_db":)"
                << hundredths(span.reading->signal_to_noise.value());
        } else {
            row << R"(","frequency_hz":null,"level_dbfs":null,"snr_db":null)";
        }
        row << R"(,"start_sample":)" << span.start_sample << R"(,"end_sample":)" << span.end_sample
            << R"(,"decided_sample":)" << span.decided_sample << "}";
    }
    waiting_ += (row << "\n").text();
}

void SpanPrinter::add(int channel, const ToneChange& change) {
    if (format_ != SpanFormat::text || text_rows_ != TextRows::changes) {
        return;
    }
    waiting_ += several_channels_ ? fmt::format("{:>2} ", channel + 1) : "";
    waiting_ += fmt::format("{:>12}  ", clock_text(to_seconds(change.start_sample, sample_rate_)));
    waiting_ += change.command == Command::no_tone
                    ? fmt::format("{}\n", name_of(change.command))
                    : fmt::format("{:<14}{:7.1f} dBFS\n", name_of(change.command), change.level.value());
}

void SpanPrinter::add_text(int channel, const ToneSpan& span) {
    const SampleCount samples = span.end_sample - span.start_sample;
    totals_[channel][index_of(span.command)].add(to_seconds(samples, sample_rate_), span.reading);
    if (text_rows_ != TextRows::spans) {
        return;
    }

    waiting_ += several_channels_ ? fmt::format("{:>2} ", channel + 1) : "";
    waiting_ += fmt::format("{:>12}{:>12}  ", clock_text(to_seconds(span.start_sample, sample_rate_)),
                            clock_text(to_seconds(samples, sample_rate_)));
    waiting_ += styled(fmt::format("{:<{}}", name_of(span.command), span.reading ? 14 : 0), style_of(span.command));
    if (const auto& reading = span.reading) {
        waiting_ += fmt::format("{:9.1f} Hz{:7.1f} dBFS{:6.0f} dB", reading->frequency.value(), reading->level.value(),
                                reading->signal_to_noise.value());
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
    const std::string found =
        commands == 0 ? "no Natlock tone" : fmt::format("{} command{}", commands, commands == 1 ? "" : "s");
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
