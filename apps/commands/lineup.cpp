#include "apps/commands/lineup.hpp"

#include "apps/cli/audio_options.hpp"
#include "apps/io/audio_reader.hpp"
#include "apps/io/audio_writer.hpp"
#include "apps/report/lineup_report.hpp"
#include "apps/report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// Each meter holds half a minute of its channel.
constexpr std::size_t most_meters = 64;

struct SendSettings {
    std::string output;
    Hertz rate = 48_kHz;
    Dbfs level = line_up_level;
    std::optional<Encoding> encoding;
};

struct MeasureSettings {
    std::string input;
    RawOptions raw;
    std::optional<int> channel;
    const Option* channel_option = nullptr;
    Dbfs level = line_up_level;
    LineupOutputs::Choice outputs;
};

void send(const SendSettings& settings) {
    LineupSender sender{settings.rate, settings.level};
    AudioWriter writer{settings.output,
                       {settings.rate, 1, settings.encoding.value_or(Encoding::s16)},
                       {},
                       to_seconds(sender.length(), settings.rate)};
    std::vector<float> samples(16384);
    while (const auto left = static_cast<std::size_t>(sender.length() - sender.position())) {
        samples.resize(std::min(samples.size(), left));
        sender.process(samples);
        writer.write(samples);
    }
    writer.commit();
}

/// Measures these channels. A file is read only until every one of them has given a whole sequence.
std::vector<MeasuredLine> measure_channels(AudioReader& input, const std::vector<int>& channels, Dbfs level) {
    if (channels.size() > most_meters) {
        throw Failure{
            fmt::format("{} has more than {} channels: choose one with --channel", input.name(), most_meters)};
    }
    const Hertz rate = input.format().rate;
    std::vector<LineupMeter> meters;
    while (meters.size() < channels.size()) {
        meters.emplace_back(rate, level);
    }
    std::vector<bool> done(channels.size());
    Progress progress{"searching", input.duration()};
    SampleCount position = 0;
    while (!(input.duration() && std::find(done.begin(), done.end(), false) == done.end())) {
        const std::size_t count = input.read();
        if (count == 0) {
            break;
        }
        for (std::size_t i = 0; i < channels.size(); ++i) {
            const auto found = done[i] ? std::nullopt : meters[i].process(input.channel(channels[i]));
            done[i] = done[i] || (found && found->whole);
        }
        progress.update(to_seconds(position += static_cast<SampleCount>(count), rate));
    }
    progress.clear();
    for (const std::string& warning : input.warnings()) {
        warn(warning);
    }
    std::vector<MeasuredLine> lines;
    for (std::size_t i = 0; i < channels.size(); ++i) {
        lines.push_back({input.name(), channels[i] + 1, rate, meters[i].finish()});
    }
    return lines;
}

/// The channel that carries the signal: of those that have most of it, the loudest, since the rest may be crosstalk.
MeasuredLine best_of(const std::vector<MeasuredLine>& lines) {
    const auto merit = [](const MeasuredLine& line) {
        const LineMeasurement& found = line.measurement;
        return std::tuple{found.signal, found.tones.size(),
                          found.tones.empty() ? 0 : std::round(found.tones.front().level.value() / 3)};
    };
    const MeasuredLine& best = *std::max_element(lines.begin(), lines.end(),
                                                 [&](const auto& a, const auto& b) { return merit(a) < merit(b); });
    for (const MeasuredLine& line : lines) {
        if (&line != &best) {
            warn(fmt::format("channel {} is not shown ({}: {}); see --channel", line.channel,
                             name_of(line.measurement.verdict), line.measurement.findings.front().cause));
        }
    }
    return best;
}

void measure(const MeasureSettings& settings) {
    AudioReader input{settings.input, settings.raw.format()};
    const std::vector<int> channels = chosen_channels(settings.channel, input.format().channels, input.name());
    const bool show_all = settings.channel_option->given;
    if (show_all && channels.size() > 1 && !settings.outputs.equaliser.empty()) {
        throw UsageError{"--save-eq is for one channel: choose it with --channel"};
    }
    LineupOutputs outputs{settings.outputs, settings.input};
    const std::vector<MeasuredLine> lines = measure_channels(input, channels, settings.level);
    outputs.write(show_all ? lines : std::vector{best_of(lines)});
}

void add_send(CommandLine& lineup) {
    CommandLine& command = lineup.subcommand("send", "Make the line-up sequence, which lasts 23 s");
    SendSettings& settings = command.runs(send);
    command.option("-o,--output", settings.output, "The audio file to write (- for standard output)").required();
    add_rate_option(command, settings.rate);
    add_level_option(command, settings.level);
    add_encoding_option(command, settings.encoding);
    command.notes = "The sequence holds every command: take the source's decoder off the line first.\n\n"
                    "Example:\n"
                    "  natlock lineup send -o lineup.wav\n";
}

void add_measure(CommandLine& lineup) {
    CommandLine& command = lineup.subcommand("measure", "Measure a line from the sequence, or from the eight tones");
    MeasureSettings& settings = command.runs(measure);
    command.option("FILE", settings.input, "A recording from the far end (- for standard input)").required();
    settings.channel_option =
        &add_channel_option(command, settings.channel, "The channel to measure (default: the one with the signal)");
    add_level_option(command, settings.level).help = "Level at which the tones were sent; -18 dBFS stands for 0 dBm";
    command.flag("--json", settings.outputs.json, "Print the result as JSON, a line a channel");
    command.option("--html", settings.outputs.html, "Write a report with charts");
    command.option("--save-eq", settings.outputs.equaliser, "Write the equaliser that corrects this line");
    settings.raw.add_to(command);
    command.notes = "The sequence may be anywhere in the recording. Tones switched by hand may come in\n"
                    "any order, for at least half a second each. The verdict is pass, needs-equaliser\n"
                    "or fail, and the exit status is 0 for all three.\n\n"
                    "Example:\n"
                    "  natlock lineup measure heard.wav --save-eq circuit.json --html circuit.html\n";
}

} // namespace

void add_lineup_command(CommandLine& program) {
    CommandLine& lineup = program.subcommand("lineup", "Measure a control circuit from one end to the other");
    add_send(lineup);
    add_measure(lineup);
}

} // namespace natlock::app
