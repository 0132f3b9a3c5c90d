#include "commands/encode.hpp"

#include "cli/audio_options.hpp"
#include "cli/card_options.hpp"
#include "commands/live/play.hpp"
#include "io/audio/audio_writer.hpp"
#include "io/system/input_file.hpp"
#include "io/text/script.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

struct EncodeSettings {
    std::string script;
    std::optional<Command> tone;
    std::optional<Seconds> seconds;
    std::string output;
    CardChoice card;
    std::optional<int> channel = 1;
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

SampleCount longest(const std::vector<ScriptPlayer>& players) {
    SampleCount length = 0;
    for (const ScriptPlayer& player : players) {
        length = std::max(length, player.length());
    }
    return length;
}

void write_file(const EncodeSettings& settings) {
    const Hertz rate = settings.card.rate.value_or(AudioFormat{}.rate);
    std::vector<ScriptPlayer> players = make_players(settings, rate);
    const SampleCount length = longest(players);
    const std::size_t channels = players.size();
    const AudioFormat format{rate, static_cast<int>(channels), settings.encoding.value_or(Encoding::s16)};
    AudioWriter writer{settings.output, format, {settings.script}, to_seconds(length, rate)};
    Progress progress{"encoding", to_seconds(length, rate)};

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
        progress.update(to_seconds(done, rate));
    }
    writer.commit();
}

void play_to_card(const EncodeSettings& settings) {
    SoundCard card{settings.card, {.client = "natlock-encode", .outputs = settings.channel.value_or(CardUse::all)}};
    if (settings.script.empty()) {
        run_tone_switch(card, settings.channel, settings.tone.value_or(Command::normal), settings.level,
                        settings.seconds);
        return;
    }
    std::vector<ScriptPlayer> players = make_players(settings, card.rate());
    const int count = static_cast<int>(players.size());
    const std::optional<int> first = count > 1 ? settings.channel.value_or(1) : settings.channel;
    card.need_outputs(first.value_or(1) + count - 1);
    std::vector<Signal> signals;
    signals.reserve(players.size());
    for (ScriptPlayer& player : players) {
        signals.emplace_back([&player](std::span<float> samples) { player.process(samples); });
    }
    play(card, std::move(signals), first, to_seconds(longest(players), card.rate()));
}

void encode(const EncodeSettings& settings) {
    require_file_or_device(settings.output, "-o FILE", settings.card);
    check_output_options(settings.card, settings.channel, settings.encoding);
    if (settings.card.device) {
        if (!settings.script.empty() && (settings.tone || settings.seconds)) {
            throw UsageError{"a script sets its own tones and length: leave out --tone and --seconds"};
        }
        play_to_card(settings);
        return;
    }
    if (settings.script.empty() != settings.tone.has_value()) {
        throw UsageError{"give either a script (- for standard input), or --tone with --seconds"};
    }
    if (settings.tone.has_value() != settings.seconds.has_value()) {
        throw UsageError{"--tone and --seconds go together"};
    }
    write_file(settings);
}

} // namespace

void add_encode_command(CommandLine& program) {
    CommandLine& command = program.subcommand("encode", "Turn a script of commands into tones");
    EncodeSettings& settings = command.runs(encode);
    command.option("SCRIPT", settings.script, "A row a command, such as: advance 40ms (- for standard input)");
    command.option("--tone", settings.tone, "Send one steady tone instead of a script");
    add_seconds_option(command, settings.seconds, "How long --tone lasts");
    command.option("-o,--output", settings.output, "The audio file to write (- for standard output)");
    add_output_card_options(command, settings.card, settings.channel);
    add_level_option(command, settings.level);
    add_encoding_option(command, settings.encoding);

    command.notes = "Commands:\n";
    for (const Command tone : all_tones) {
        command.notes += fmt::format("  {:<16}{:9.3f} Hz\n", name_of(tone), frequency_of(tone).value());
    }
    command.notes += "  no-tone           silence\n\n"
                     "A duration takes s, ms, samples or pictures. # starts a comment. The CSV that\n"
                     "natlock decode writes is a script too.\n\n"
                     "With --device and no script this is the tone switch: keys 1 to 8 choose a tone,\n"
                     "space normal, 0 silence, and q ends it.\n\n"
                     "Examples:\n"
                     "  natlock encode --tone normal --seconds 10 -o normal.wav\n"
                     "  printf 'advance 2 pictures\\nnormal 1s\\n' | natlock encode - -o step.wav\n"
                     "  natlock encode --device USB --channel 2\n";
}

} // namespace natlock::app
