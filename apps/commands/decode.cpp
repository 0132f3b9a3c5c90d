#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/card_options.hpp"
#include "cli/output_options.hpp"
#include "commands/decode/channel_decoder.hpp"
#include "commands/decode/decode.hpp"
#include "commands/input/recording.hpp"
#include "commands/live/reconnect.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"

#include <utility>

namespace natlock::app {
namespace {

void decode_files(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design) {
    Recording recording{settings.input.files, settings.input, settings.seconds};
    const OutputFile results{"-", settings.input.paths()}; // refuses `decode a.wav >> a.wav`
    const FileSequence& files = recording.files();
    const std::vector<int>& channels = recording.channels();
    std::vector<ChannelDecoder> decoders;
    while (decoders.size() < channels.size()) {
        decoders.emplace_back(recording.true_rate(), settings.input.decoder, design);
    }
    if (const std::optional<std::string>& note = recording.speed_note()) {
        inform(*note);
    }

    SpanPrinter printer{settings.format, files.format().rate, channels.size() > 1,
                        RecordingClock{recording.start_time(), recording.speed()}};
    Progress progress{files.name(), settings.seconds ? settings.seconds : files.duration()};
    bool rows_added = false;
    const auto on_each_channel = [&](auto step) {
        for (std::size_t i = 0; i < channels.size(); ++i) {
            step(i, [&](const ToneSpan& span) {
                printer.add(channels[i], recording.in_file(span));
                rows_added = true;
            });
        }
    };
    SampleCount done = 0;
    while (true) {
        if (const std::size_t count = recording.read()) {
            on_each_channel([&](std::size_t i, Callback<ToneSpan> on_span) {
                decoders[i].process(recording.samples(i), {}, on_span);
            });
            done += static_cast<SampleCount>(count);
        } else if (const SampleCount gap = recording.skip_gap()) {
            on_each_channel([&](std::size_t i, Callback<ToneSpan> on_span) { decoders[i].skip(gap, on_span); });
        } else {
            break;
        }
        if (std::exchange(rows_added, false)) {
            if (output_is_terminal()) {
                progress.clear();
            }
            printer.print_rows();
            if (!files.duration()) {
                flush_output(); // a pipe may be live
            }
        }
        progress.update(to_seconds(done, recording.rate()));
    }
    std::vector<analysis::Mistuning> mistunings;
    on_each_channel(
        [&](std::size_t i, Callback<ToneSpan> on_span) { mistunings.push_back(decoders[i].finish(on_span)); });
    progress.clear();
    printer.finish();
    for (const std::string& warning : recording.warnings(mistunings)) {
        warn(warning);
    }
}

void decode(const DecodeSettings& settings) {
    const InputOptions& input = settings.input;
    require_file_or_device(input.files.empty() ? "" : input.files.front(), "a FILE (- for standard input)",
                           settings.card);
    input.check();
    if (input.files.size() > 1 && !input.join) {
        throw UsageError{"decode reads one recording: if these files are its parts, give --join"};
    }
    if (settings.card.device && (input.join || input.start_time || !input.speed)) {
        throw UsageError{"--join, --start-time and --speed auto go with a FILE, not with --device"};
    }
    if (!settings.recording.empty() && !settings.card.device) {
        throw UsageError{"-o or --record goes with --device"};
    }
    if (settings.recording == "-") {
        throw UsageError{"--record needs a file: standard output carries the commands"};
    }
    if ((settings.encoding || settings.split) && settings.recording.empty()) {
        throw UsageError{std::string{settings.split ? "--split" : "--encoding"} + " goes with --record"};
    }
    (settings.card.device ? decode_card : decode_files)(settings, read_equaliser_option(input.equaliser));
}

} // namespace

void add_decode_command(CommandLine& program) {
    CommandLine& command = program.subcommand("decode", "Read the commands on a tone line");
    DecodeSettings& settings = command.runs(decode);
    command.list("FILE", settings.input.files, "The audio to read (- for standard input); several with --join");
    add_device_options(command, settings.card, "Listen to a sound card");
    add_reconnect_option(command, settings.card);
    add_format_options(command, settings.format,
                       {{"text", SpanFormat::text},
                        {"csv", SpanFormat::csv},
                        {"json", SpanFormat::json},
                        {"labels", SpanFormat::labels}});
    settings.input.add_to(command);
    add_seconds_option(command, settings.seconds, "Stop after this much audio");
    command.option("-o,--output,--record", settings.recording, "Save what the card hears, before any equaliser")
        .named("FILE");
    // A file's name gives its time to the second.
    command.option("--split", settings.split, "Start a new, dated recording this often", {{1_s, longest_run}});
    add_encoding_option(command, settings.encoding).help = "How the recording's samples are stored";
    settings.input.raw.add_to(command, input_rate_help);
    command.notes = "With --device, text shows each change at once: as lamps and meters on a terminal,\n"
                    "otherwise as a row. The other formats give a row as each command ends.\n\n"
                    "Examples:\n"
                    "  natlock decode line.wav\n"
                    "  natlock decode line.mp3 --channel 2 --format csv > commands.csv\n"
                    "  natlock decode --join night/*.wav --speed auto\n"
                    "  natlock decode --device USB --eq circuit.json --record line.flac\n"
                    "  natlock decode --device USB --record line.wav --split 1h --format csv > log.csv\n"
                    "  arecord -f dat | natlock decode -\n";
}

} // namespace natlock::app
