#include "commands/program.hpp"

#include "cli/card_options.hpp"
#include "cli/output_options.hpp"
#include "commands/live/card_lineup.hpp"
#include "commands/live/play.hpp"
#include "commands/live/screen.hpp"
#include "io/audio/audio_reader.hpp"
#include "io/system/output_file.hpp"
#include "io/text/text_encoding.hpp"
#include "report/analysis/clock.hpp"
#include "report/lineup_report.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// Each meter holds half a minute of its channel.
constexpr std::size_t most_meters = 64;
/// A log of a result a day for several years.
constexpr std::size_t largest_results_bytes = 16U << 20U;
/// Tones this far below those of another channel have leaked from it. The long cable loses only 31 dB of the lowest.
constexpr Decibels crosstalk = 50_dB;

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
    std::string against;
    std::string recording;
    std::optional<Encoding> encoding;
    bool check = false;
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
        if (const std::optional<BroadcastStart>& start = input.start(); start && start->date) {
            lines.back().start_time.emplace(*start->date, to_seconds(start->samples_since_midnight, rate));
        }
    }
    return lines;
}

/// Whether a channel holds no more than an input with no cable would, beside the channel that is shown.
bool seems_uncabled(const LineMeasurement& line, const LineMeasurement& shown) {
    if (line.signal == LineMeasurement::Signal::none) {
        return shown.signal != LineMeasurement::Signal::none || line.findings.front().cause == "dead-channel";
    }
    return !line.tones.empty() && !shown.tones.empty() &&
           above(shown.tones.front().level, line.tones.front().level) > crosstalk;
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
        if (&line != &best && !seems_uncabled(line.measurement, best.measurement)) {
            warn(fmt::format("channel {} is not shown ({}: {}); see --channel", line.channel,
                             name_of(line.measurement.verdict), line.measurement.findings.front().cause));
        }
    }
    return best;
}

std::vector<SavedLineup> read_earlier(const std::string& path) {
    if (path.empty()) {
        return {};
    }
    const std::string text = read_text_file(path, largest_results_bytes);
    try {
        return parse_lineup_results(text);
    } catch (const Failure& failure) {
        throw Failure{fmt::format("cannot compare with {}: {}. Earlier results are made by lineup measure --json.",
                                  path == "-" ? "standard input" : path, failure.what())};
    }
}

/// Gives each line the last result for its channel. One line and one channel's results go together whatever their
/// numbers.
void pair_with_earlier(std::vector<MeasuredLine>& lines, const std::vector<SavedLineup>& results,
                       const std::string& file) {
    const bool one_circuit =
        lines.size() == 1 && std::all_of(results.begin(), results.end(), [&](const SavedLineup& result) {
            return result.channel == results.front().channel;
        });
    for (MeasuredLine& line : lines) {
        const auto found = std::find_if(results.rbegin(), results.rend(), [&](const SavedLineup& result) {
            return one_circuit || result.channel == line.channel;
        });
        if (found != results.rend()) {
            line.earlier = {file, *found};
        } else {
            warn(fmt::format("{} has no result for channel {}, which is not compared", file, line.channel));
        }
    }
}

void check_verdicts(const MeasureSettings& settings, const std::vector<MeasuredLine>& lines) {
    for (const MeasuredLine& line : lines) {
        if (const LineMeasurement& found = line.measurement; settings.check && found.verdict != Verdict::pass) {
            throw CheckFailure{fmt::format("{}, channel {}: {} ({})", line.source, line.channel, name_of(found.verdict),
                                           found.findings.front().cause)};
        }
    }
}

/// Has `measure_lines` measure the chosen channels of a file or a card, and writes the results. Gives those shown.
std::vector<MeasuredLine>
report(const MeasureSettings& settings, const std::string& name, int channel_count,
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
    const std::vector<SavedLineup> earlier = read_earlier(settings.against);
    const auto page =
        open_if_named(settings.html, {settings.input, settings.against, settings.recording, settings.equaliser});
    const auto saved =
        open_if_named(settings.equaliser, {settings.input, settings.against, settings.recording, settings.html});
    std::vector<MeasuredLine> measured = measure_lines(channels);
    for (MeasuredLine& line : measured) {
        name_options(line.measurement.findings);
        line.file_changed = time_changed(settings.input);
    }
    std::vector<MeasuredLine> lines = show_all ? measured : std::vector{best_of(measured)};
    if (!earlier.empty()) {
        pair_with_earlier(lines, earlier, settings.against == "-" ? "standard input" : settings.against);
    }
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
    return lines;
}

void measure_device(const MeasureSettings& settings) {
    if ((settings.send_channel || settings.card.send_device) && !settings.loop) {
        throw UsageError{settings.send_channel ? "--send-channel goes with --loop" : "--send-device goes with --loop"};
    }
    if (settings.recording == "-") {
        throw UsageError{"--record needs a file: standard output carries the result"};
    }
    const std::optional<int> loop_from = settings.loop ? settings.send_channel.value_or(1) : std::optional<int>{};
    SoundCard card{input_card(settings.card, settings.raw),
                   {.client = "natlock-lineup",
                    .inputs = settings.channel.value_or(CardUse::all),
                    .outputs = loop_from.value_or(0)}};
    std::optional<LiveRecorder> recording;
    const auto lines = report(settings, card.name(), card.inputs(), [&](const std::vector<int>& channels) {
        if (settings.recording.empty()) {
            return measure_card(card, channels, settings.level, settings.seconds, loop_from, nullptr);
        }
        const OutputFile results{"-", {settings.recording}}; // refuses `--record a.wav > a.wav`
        recording.emplace(
            RecordingPlan{settings.recording,
                          {card.rate(), static_cast<int>(channels.size()), settings.encoding.value_or(Encoding::s16)},
                          {settings.against, settings.html, settings.equaliser},
                          settings.seconds,
                          std::nullopt});
        auto measured = measure_card(card, channels, settings.level, settings.seconds, loop_from, &*recording);
        recording->finish();
        return measured;
    });
    conclude(card);
    if (recording) {
        recording->check();
    }
    check_verdicts(settings, lines);
}

void measure(const MeasureSettings& settings) {
    require_file_or_device(settings.input, "a FILE (- for standard input)", settings.card);
    if (settings.encoding && settings.recording.empty()) {
        throw UsageError{"--encoding goes with --record"};
    }
    if (settings.card.device) {
        measure_device(settings);
        return;
    }
    if (settings.loop || settings.card.send_device || settings.send_channel || settings.seconds ||
        !settings.recording.empty()) {
        throw UsageError{"--loop, --send-device, --send-channel, --seconds and -o or --record go with --device"};
    }
    if (settings.input == "-" && settings.against == "-") {
        throw UsageError{"the audio and the earlier result cannot both come from standard input"};
    }
    AudioReader input{settings.input, settings.raw.format()};
    const auto lines = report(settings, input.name(), input.format().channels, [&](const std::vector<int>& channels) {
        return measure_channels(input, channels, settings.level);
    });
    check_verdicts(settings, lines);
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
    command.flag("--loop", settings.loop, "Send the sequence too, and time its round trip");
    command.add("--send-device", "The card that sends for --loop (default: as --device)", "NAME",
                [&settings](const std::string& text) { settings.card.send_device = text; });
    command.option("--send-channel", settings.send_channel, "The output channel for --loop (default 1)",
                   {{1, most_channels}});
    add_seconds_option(command, settings.seconds, "Listen no longer than this (default: until a sequence ends)");
    command.option("-o,--output,--record", settings.recording, "Save what the card hears").named("FILE");
    add_encoding_option(command, settings.encoding).help = "How the recording's samples are stored";
    settings.channel_option =
        &add_channel_option(command, settings.channel, "The channel to measure (default: the one with the signal)");
    add_level_option(command, settings.level).help = "Level at which the tones were sent; -18 dBFS stands for 0 dBm";
    command.option("--against", settings.against, "Say what has changed since an earlier --json result").named("FILE");
    add_format_options(command, settings.json, "Print the result as JSON, a line a channel");
    add_check_option(command, settings.check, "the verdict is pass");
    command.option("--html", settings.html, "Write a report with charts");
    command.option("--save-eq", settings.equaliser, "Write the equaliser that corrects this line");
    settings.raw.add_to(command, input_rate_help);
    command.notes = "The sequence may be anywhere in the recording. Tones switched by hand may come in\n"
                    "any order, for at least half a second each. The verdict is pass, needs-equaliser\n"
                    "or fail, and without --check the exit status is 0 for all three.\n\n"
                    "Examples:\n"
                    "  natlock lineup measure heard.wav --save-eq circuit.json --html circuit.html\n"
                    "  natlock lineup measure today.wav --against may.json --check\n"
                    "  natlock lineup measure --device USB --loop --record heard.wav\n";
}

} // namespace

void add_lineup_command(CommandLine& program) {
    CommandLine& lineup = program.subcommand("lineup", "Measure a control circuit from one end to the other");
    add_send(lineup);
    add_measure(lineup);
}

} // namespace natlock::app
