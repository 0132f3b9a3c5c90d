#include "apps/commands/decode.hpp"

#include "apps/cli/audio_options.hpp"
#include "apps/io/audio_reader.hpp"
#include "apps/io/output_file.hpp"
#include "apps/report/span_printer.hpp"
#include "apps/report/terminal.hpp"

#include <algorithm>
#include <limits>

namespace natlock::app {
namespace {

struct DecodeSettings {
    std::string input;
    std::optional<int> channel;
    SpanFormat format = SpanFormat::text;
    DecoderSettings decoder;
    std::optional<Seconds> seconds;
    RawOptions raw;
};

void decode_file(const DecodeSettings& settings) {
    AudioReader reader{settings.input, settings.raw.format()};
    const OutputFile results{"-", {settings.input}}; // refuses `decode a.wav >> a.wav`
    const Hertz rate = reader.format().rate;
    const std::vector<int> channels = chosen_channels(settings.channel, reader.format().channels, reader.name());
    std::vector<Decoder> decoders;
    while (decoders.size() < channels.size()) {
        decoders.emplace_back(rate, settings.decoder);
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

} // namespace

void add_decode_command(CommandLine& program) {
    CommandLine& command = program.subcommand("decode", "Read the commands on a tone line");
    DecodeSettings& settings = command.runs(decode_file);
    command.option("FILE", settings.input, "The audio to read (- for standard input)").required();
    add_channel_option(command, settings.channel, "The channel to decode, from 1 (default all)");
    command.choice("--format", settings.format, "What to print",
                   {{"text", SpanFormat::text},
                    {"csv", SpanFormat::csv},
                    {"json", SpanFormat::json},
                    {"labels", SpanFormat::labels}});
    add_threshold_option(command, settings.decoder.threshold);
    add_seconds_option(command, settings.seconds, "Stop after this much audio");
    settings.raw.add_to(command);
    command.notes = "Examples:\n"
                    "  natlock decode line.wav\n"
                    "  natlock decode line.mp3 --channel 2 --format csv > commands.csv\n"
                    "  ffmpeg -i line.m4a -f wav - | natlock decode -\n";
}

} // namespace natlock::app
