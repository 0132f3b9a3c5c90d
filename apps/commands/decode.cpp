#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/card_options.hpp"
#include "commands/decode/channel_decoder.hpp"
#include "commands/decode/decode.hpp"
#include "io/audio/audio_reader.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"

#include <algorithm>
#include <limits>

namespace natlock::app {
namespace {

void decode_file(const DecodeSettings& settings, const std::optional<EqualiserDesign>& design) {
    AudioReader reader{settings.input, settings.raw.format()};
    const OutputFile results{"-", {settings.input, settings.equaliser}}; // refuses `decode a.wav >> a.wav`
    const Hertz rate = reader.format().rate;
    const std::vector<int> channels = chosen_channels(settings.channel, reader.format().channels, reader.name());
    std::vector<ChannelDecoder> decoders;
    while (decoders.size() < channels.size()) {
        decoders.emplace_back(rate, settings.decoder, design);
    }

    SpanPrinter printer{settings.format, rate, channels.size() > 1};
    Progress progress{reader.name(), settings.seconds ? settings.seconds : reader.duration()};
    const SampleCount limit =
        settings.seconds ? to_samples(*settings.seconds, rate) : std::numeric_limits<SampleCount>::max();
    bool rows_added = false;
    for (SampleCount done = 0; done < limit;) {
        const std::size_t frames = std::min(reader.read(), static_cast<std::size_t>(limit - done));
        if (frames == 0) {
            break;
        }
        for (std::size_t i = 0; i < channels.size(); ++i) {
            decoders[i].process(reader.channel(channels[i]).first(frames), {}, [&](const ToneSpan& span) {
                printer.add(channels[i], span);
                rows_added = true;
            });
        }
        done += static_cast<SampleCount>(frames);
        if (std::exchange(rows_added, false)) {
            if (output_is_terminal()) {
                progress.clear();
            }
            printer.print_rows();
            if (!reader.duration()) {
                flush_output(); // a pipe may be live
            }
        }
        progress.update(to_seconds(done, rate));
    }
    for (std::size_t i = 0; i < channels.size(); ++i) {
        decoders[i].finish([&](const ToneSpan& span) { printer.add(channels[i], span); });
    }
    progress.clear();
    printer.finish();
    for (const std::string& warning : reader.warnings()) {
        warn(warning);
    }
}

void decode(const DecodeSettings& settings) {
    require_file_or_device(settings.input, "a FILE (- for standard input)", settings.card);
    if (settings.input == "-" && settings.equaliser == "-") {
        throw UsageError{"the audio and the equaliser cannot both come from standard input"};
    }
    if (!settings.recording.empty() && !settings.card.device) {
        throw UsageError{"--record goes with --device"};
    }
    if (settings.recording == "-") {
        throw UsageError{"--record needs a file: standard output carries the commands"};
    }
    if (settings.encoding && settings.recording.empty()) {
        throw UsageError{"--encoding goes with --record"};
    }
    (settings.card.device ? decode_card : decode_file)(settings, read_equaliser_option(settings.equaliser));
}

} // namespace

void add_decode_command(CommandLine& program) {
    CommandLine& command = program.subcommand("decode", "Read the commands on a tone line");
    DecodeSettings& settings = command.runs(decode);
    command.option("FILE", settings.input, "The audio to read (- for standard input)");
    add_device_options(command, settings.card, "Listen to a sound card");
    add_channel_option(command, settings.channel, "The channel to decode, from 1 (default all)");
    command.choice("--format", settings.format, "What to print",
                   {{"text", SpanFormat::text},
                    {"csv", SpanFormat::csv},
                    {"json", SpanFormat::json},
                    {"labels", SpanFormat::labels}});
    add_equaliser_option(command, settings.equaliser);
    add_threshold_option(command, settings.decoder.threshold);
    add_seconds_option(command, settings.seconds, "Stop after this much audio");
    command.option("--record", settings.recording, "Save what the card hears, before any equaliser").named("FILE");
    add_encoding_option(command, settings.encoding).help = "How the recording's samples are stored";
    settings.raw.add_to(command, input_rate_help);
    command.notes = "With --device, text shows each change at once: as lamps and meters on a terminal,\n"
                    "otherwise as a row. The other formats give a row as each command ends.\n\n"
                    "Examples:\n"
                    "  natlock decode line.wav\n"
                    "  natlock decode line.mp3 --channel 2 --format csv > commands.csv\n"
                    "  natlock decode --device USB --eq circuit.json --record line.flac\n"
                    "  ffmpeg -i line.m4a -f wav - | natlock decode -\n";
}

} // namespace natlock::app
