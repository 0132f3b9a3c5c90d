#include "commands/program.hpp"

#include "commands/live/play.hpp"
#include "commands/live/reconnect.hpp"
#include "io/text/script.hpp"
#include "io/text/text_encoding.hpp"
#include "io/text/voltages.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

struct EncodeSettings {
    std::string script;
    std::optional<Command> tone;
    std::optional<Seconds> seconds;
    ToneOutput output;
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

Command tone_for_voltages(const std::string& text) {
    try {
        const CodedVoltages coded = read_voltages(text);
        if (coded.doubt) {
            warn("--volts: " + *coded.doubt);
        }
        return coded.tone;
    } catch (const Failure& failure) {
        throw UsageError{failure.what()};
    }
}

/// A signal for each channel, and the length of the longest.
std::pair<std::vector<Signal>, SampleCount> make_signals(const EncodeSettings& settings, Hertz rate) {
    Script script = settings.tone ? Script{{{{*settings.tone, to_samples(*settings.seconds, rate)}}}, {}}
                                  : read_script(settings.script, rate);
    std::vector<Signal> signals;
    SampleCount length = 0;
    for (std::vector<Cue>& cues : script.channels) {
        const auto player = std::make_shared<ScriptPlayer>(std::move(cues), rate, settings.output.level);
        length = std::max(length, player->length());
        signals.emplace_back([player](std::span<float> samples) { player->process(samples); });
    }
    return {std::move(signals), length};
}

void play_to_card(const EncodeSettings& settings) {
    const ToneOutput& output = settings.output;
    SoundCard card{output.card, {.client = "natlock-encode", .outputs = output.channel.value_or(CardUse::all)}};
    if (settings.script.empty()) {
        run_tone_switch(card, output.channel, settings.tone.value_or(Command::normal), output.level, settings.seconds);
        return;
    }
    const auto [signals, length] = make_signals(settings, card.rate());
    const int count = static_cast<int>(signals.size());
    const std::optional<int> first = count > 1 ? output.channel.value_or(1) : output.channel;
    card.need_outputs(first.value_or(1) + count - 1);
    play(card, signals, first, to_seconds(length, card.rate()));
}

void encode(const EncodeSettings& settings) {
    settings.output.check();
    if (settings.output.card.device) {
        if (!settings.script.empty() && (settings.tone || settings.seconds)) {
            throw UsageError{"a script sets its own tones and length: leave out --tone, --volts and --seconds"};
        }
        play_to_card(settings);
        return;
    }
    if (settings.script.empty() != settings.tone.has_value()) {
        throw UsageError{"give either a script (- for standard input), or --tone or --volts with --seconds"};
    }
    if (settings.tone.has_value() != settings.seconds.has_value()) {
        throw UsageError{"--tone and --seconds go together, as do --volts and --seconds"};
    }
    const auto [signals, length] = make_signals(settings, settings.output.file_rate());
    settings.output.write(signals, length, settings.script);
}

} // namespace

void add_encode_command(CommandLine& program) {
    CommandLine& command = program.subcommand("encode", "Turn a script of commands into tones");
    EncodeSettings& settings = command.runs(encode);
    command.option("SCRIPT", settings.script, "A row a command, such as: advance 40ms (- for standard input)");
    command.option("--tone", settings.tone, "Send one steady tone instead of a script");
    command.add("--volts", "Send the tone for these voltages on A', R', F' and C', such as A=-6,F=-6", "LIST",
                [&settings](const std::string& text) {
                    if (settings.tone) {
                        throw UsageError{"give it or --tone, not both"};
                    }
                    settings.tone = tone_for_voltages(text);
                });
    add_seconds_option(command, settings.seconds, "How long --tone or --volts lasts");
    settings.output.add_to(command);
    add_reconnect_option(command, settings.output.card);

    command.notes = "Commands:\n";
    for (const Command tone : all_tones) {
        command.notes += fmt::format("  {:<16}{:9.3f} Hz\n", name_of(tone), frequency_of(tone).value());
    }
    command.notes += "  no-tone           silence\n\n"
                     "A duration takes s, ms, samples or pictures. # starts a comment. The CSV that\n"
                     "natlock decode writes is a script too. Voltages may stand for a command, as in\n"
                     "C=-3 2s; an input that is not named is at 0 V.\n\n"
                     "With --device and no script this is the tone switch: keys 1 to 8 choose a tone,\n"
                     "space normal, 0 silence, and q ends it.\n\n"
                     "Examples:\n"
                     "  natlock encode --tone normal --seconds 10 -o normal.wav\n"
                     "  printf 'advance 2 pictures\\nnormal 1s\\n' | natlock encode - -o step.wav\n"
                     "  natlock encode --device USB --channel 2\n";
}

} // namespace natlock::app
