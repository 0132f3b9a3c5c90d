#include "commands/program.hpp"

#include "cli/card_options.hpp"
#include "commands/live/card_lineup.hpp"
#include "commands/live/play.hpp"
#include "commands/live/screen.hpp"
#include "io/audio/audio_reader.hpp"
#include "io/system/output_file.hpp"
#include "report/lineup_report.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// Each meter holds half a minute of its channel.
constexpr std::size_t most_meters = 64;

struct MeasureSettings {
    std::string input;
    CardChoice card;
    bool loop = false;
    std::optional<int> send_channel;
    std::optional<Seconds> seconds;
    RawOptions raw;
    std::optional<int> channel;
    const Option* channel_option = nullptr;
    Dbfs level = line_up_level;
    bool json = false;
    std::string html;
    std::string equaliser;
};

void send(const ToneOutput& output) {
    output.check();
    if (output.card.device) {
        SoundCard card{output.card, {.client = "natlock-lineup", .outputs = output.channel.value_or(CardUse::all)}};
        send_lineup(card, output.channel, output.level);
        return;
    }
    LineupSender sender{output.file_rate(), output.level};
    output.write({[&](std::span<float> samples) { sender.process(samples); }}, sender.length());
}

/// Measures these channels. A file is read only until every one of them has given a whole sequence.
std::vector<MeasuredLine> measure_channels(AudioReader& input, const std::vector<int>& channels, Dbfs level) {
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

/// Has `measure_lines` measure the chosen channels of a file or a card, and writes the results.
void report(const MeasureSettings& settings, const std::string& name, int channel_count,
            const std::function<std::vector<MeasuredLine>(const std::vector<int>&)>& measure_lines) {
    const std::vector<int> channels = chosen_channels(settings.channel, channel_count, name);
    if (channels.size() > most_meters) {
        throw Failure{fmt::format("{} has more than {} channels: choose one with --channel", name, most_meters)};
    }
    const bool show_all = settings.channel_option->given;
    if (show_all && channels.size() > 1 && !settings.equaliser.empty()) {
        throw UsageError{"--save-eq is for one channel: choose it with --channel"};
    }
    const std::array to_standard_output{settings.json, settings.html == "-", settings.equaliser == "-"};
    if (std::count(to_standard_output.begin(), to_standard_output.end(), true) > 1) {
        throw UsageError{"only one of --json, --html and --save-eq can have standard output"};
    }
    const auto page = open_if_named(settings.html, {settings.input, settings.equaliser});
    const auto saved = open_if_named(settings.equaliser, {settings.input, settings.html});
    std::vector<MeasuredLine> measured = measure_lines(channels);
    for (MeasuredLine& line : measured) {
        name_options(line.measurement.findings);
    }
    const std::vector<MeasuredLine> lines = show_all ? measured : std::vector{best_of(measured)};
    if (settings.html != "-" && settings.equaliser != "-") {
        print(lineup_text(lines, settings.json));
        flush_output();
    }
    if (page) {
        page->commit(lineup_page(lines));
    }
    if (saved) {
        const std::optional<EqualiserDesign> design = equaliser_for(lines.front().measurement);
        if (!design) {
            throw Failure{fmt::format("no equaliser was saved, as the measurement cannot be relied on ({})",
                                      lines.front().measurement.findings.front().cause)};
        }
        saved->commit(equaliser_file_text(*design));
    }
}

void measure_device(const MeasureSettings& settings) {
    if (settings.send_channel && !settings.loop) {
        throw UsageError{"--send-channel goes with --loop"};
    }
    const std::optional<int> loop_from = settings.loop ? settings.send_channel.value_or(1) : std::optional<int>{};
    SoundCard card{input_card(settings.card, settings.raw),
                   {.client = "natlock-lineup",
                    .inputs = settings.channel.value_or(CardUse::all),
                    .outputs = loop_from.value_or(0)}};
    report(settings, card.name(), card.inputs(), [&](const std::vector<int>& channels) {
        return measure_card(card, channels, settings.level, settings.seconds, loop_from);
    });
    conclude(card);
}

void measure(const MeasureSettings& settings) {
    require_file_or_device(settings.input, "a FILE (- for standard input)", settings.card);
    if (settings.card.device) {
        measure_device(settings);
        return;
    }
    if (settings.loop || settings.send_channel || settings.seconds) {
        throw UsageError{"--loop, --send-channel and --seconds go with --device"};
    }
    AudioReader input{settings.input, settings.raw.format()};
    report(settings, input.name(), input.format().channels,
           [&](const std::vector<int>& channels) { return measure_channels(input, channels, settings.level); });
}

void add_send(CommandLine& lineup) {
    CommandLine& command = lineup.subcommand("send", "Make the line-up sequence, which lasts 23 s");
    command.runs(send).add_to(command);
    command.notes = "The sequence holds every command: take the source's decoder off the line first.\n\n"
                    "Examples:\n"
                    "  natlock lineup send -o lineup.wav\n"
                    "  natlock lineup send --device USB\n";
}

void add_measure(CommandLine& lineup) {
    CommandLine& command = lineup.subcommand("measure", "Measure a line from the sequence, or from the eight tones");
    MeasureSettings& settings = command.runs(measure);
    command.option("FILE", settings.input, "A recording from the far end (- for standard input)");
    add_device_options(command, settings.card, "Listen to a sound card");
    command.flag("--loop", settings.loop, "Send the sequence from the same card, and time its round trip");
    command.option("--send-channel", settings.send_channel, "The output channel for --loop (default 1)",
                   {{1, most_channels}});
    add_seconds_option(command, settings.seconds, "Listen no longer than this (default: until a sequence ends)");
    settings.channel_option =
        &add_channel_option(command, settings.channel, "The channel to measure (default: the one with the signal)");
    add_level_option(command, settings.level).help = "Level at which the tones were sent; -18 dBFS stands for 0 dBm";
    command.flag("--json", settings.json, "Print the result as JSON, a line a channel");
    command.option("--html", settings.html, "Write a report with charts");
    command.option("--save-eq", settings.equaliser, "Write the equaliser that corrects this line");
    settings.raw.add_to(command, input_rate_help);
    command.notes = "The sequence may be anywhere in the recording. Tones switched by hand may come in\n"
                    "any order, for at least half a second each. The verdict is pass, needs-equaliser\n"
                    "or fail, and the exit status is 0 for all three.\n\n"
                    "Examples:\n"
                    "  natlock lineup measure heard.wav --save-eq circuit.json --html circuit.html\n"
                    "  natlock lineup measure --device USB --loop\n";
}

} // namespace

void add_lineup_command(CommandLine& program) {
    CommandLine& lineup = program.subcommand("lineup", "Measure a control circuit from one end to the other");
    add_send(lineup);
    add_measure(lineup);
}

} // namespace natlock::app
