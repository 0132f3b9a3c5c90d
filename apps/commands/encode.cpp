#include "apps/commands/encode.hpp"

#include "apps/cli/audio_options.hpp"
#include "apps/io/audio_writer.hpp"
#include "apps/io/input_file.hpp"
#include "apps/io/script.hpp"
#include "apps/report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace natlock::app {
namespace {

struct EncodeSettings {
    std::string script;
    std::optional<Command> tone;
    std::optional<Seconds> seconds;
    std::string output;
    Hertz rate = 48_kHz;
    Dbfs level = line_up_level;
    std::optional<Encoding> encoding;
};

Script read_script(const std::string& path, Hertz rate) {
    const std::string text = read_text_file(path, largest_script_bytes);
    const std::string name = path == "-" ? "standard input" : path;
    try {
        Script script = parse_script(text, rate);
        for (const std::string& warning : script.warnings) {
            warn(fmt::format("{}: {}", name, warning));
        }
        return script;
    } catch (const Failure& failure) {
        throw Failure{fmt::format("{}: {}", name, failure.what())};
    }
}

/// A player for each channel.
std::vector<ScriptPlayer> make_players(const EncodeSettings& settings, Hertz rate) {
    Script script = settings.tone ? Script{{{{*settings.tone, to_samples(*settings.seconds, rate)}}}, {}}
                                  : read_script(settings.script, rate);
    std::vector<ScriptPlayer> players;
    for (std::vector<Cue>& cues : script.channels) {
        players.emplace_back(std::move(cues), rate, settings.level);
    }
    return players;
}

void write_file(std::vector<ScriptPlayer>& players, const EncodeSettings& settings) {
    SampleCount length = 0;
    for (const ScriptPlayer& player : players) {
        length = std::max(length, player.length());
    }
    const std::size_t channels = players.size();
    const AudioFormat format{settings.rate, static_cast<int>(channels), settings.encoding.value_or(Encoding::s16)};
    AudioWriter writer{settings.output, format, {settings.script}, to_seconds(length, settings.rate)};
    Progress progress{"encoding", to_seconds(length, settings.rate)};

    std::vector<float> samples(16384 / channels);
    std::vector<float> frames(samples.size() * channels);
    for (SampleCount done = 0; done < length; done = players.front().position()) {
        samples.resize(std::min(samples.size(), static_cast<std::size_t>(length - done)));
        for (std::size_t channel = 0; channel < channels; ++channel) {
            players[channel].process(samples);
            for (std::size_t i = 0; channels > 1 && i < samples.size(); ++i) {
                frames[i * channels + channel] = samples[i];
            }
        }
        writer.write(std::span{channels > 1 ? frames : samples}.first(samples.size() * channels));
        progress.update(to_seconds(done, settings.rate));
    }
    writer.commit();
}

void encode(const EncodeSettings& settings) {
    if (settings.script.empty() != settings.tone.has_value()) {
        throw UsageError{"give either a script (- for standard input), or --tone with --seconds"};
    }
    if (settings.tone.has_value() != settings.seconds.has_value()) {
        throw UsageError{"--tone and --seconds go together"};
    }
    std::vector<ScriptPlayer> players = make_players(settings, settings.rate);
    write_file(players, settings);
}

} // namespace

void add_encode_command(CommandLine& program) {
    CommandLine& command = program.subcommand("encode", "Turn a script of commands into tones");
    EncodeSettings& settings = command.runs(encode);
    command.option("SCRIPT", settings.script, "A row a command, such as: advance 40ms (- for standard input)");
    command.option("--tone", settings.tone, "Send one steady tone instead of a script");
    add_seconds_option(command, settings.seconds, "How long --tone lasts");
    command.option("-o,--output", settings.output, "The audio file to write (- for standard output)").required();
    add_rate_option(command, settings.rate);
    add_level_option(command, settings.level);
    add_encoding_option(command, settings.encoding);

    command.notes = "Commands:\n";
    for (const Command tone : all_tones) {
        command.notes += fmt::format("  {:<16}{:9.3f} Hz\n", name_of(tone), frequency_of(tone).value());
    }
    command.notes += "  no-tone           silence\n\n"
                     "A duration takes s, ms, samples or pictures. # starts a comment. The CSV that\n"
                     "natlock decode writes is a script too.\n\n"
                     "Examples:\n"
                     "  natlock encode --tone normal --seconds 10 -o normal.wav\n"
                     "  printf 'advance 2 pictures\\nnormal 1s\\n' | natlock encode - -o step.wav\n";
}

} // namespace natlock::app
