#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/output_options.hpp"
#include "io/audio/audio_filter.hpp"
#include "io/system/output_file.hpp"
#include "io/system/utf8_path.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// How often a learning equaliser takes up what has been learnt.
constexpr Seconds update_interval = 200_ms;
/// This much of a file is heard before any of it is equalised.
constexpr Seconds head_start = 60_s;

struct EqualiseSettings {
    std::string input;
    std::string output;
    std::string file;
    std::optional<Decibels> gain;
    std::optional<Decibels> slope;
    bool learn = false;
    Dbfs level = line_up_level;
    std::string save_to;
    bool keep_delay = false;
    std::optional<Encoding> encoding;
    RawOptions raw;
};

struct Channel {
    Equaliser equaliser;
    std::optional<EqualiserLearner> learner;
    std::size_t interval;
    std::size_t until_update = 0;

    void process(std::span<float> samples) {
        while (learner && !samples.empty()) {
            if (until_update == 0) {
                until_update = interval;
                if (const std::optional<EqualiserDesign> design = learner->design()) {
                    equaliser.set(*design);
                }
            }
            const std::span part = samples.first(std::min(samples.size(), until_update));
            learner->process(part);
            equaliser.process(part);
            until_update -= part.size();
            samples = samples.subspan(part.size());
        }
        equaliser.process(samples);
    }
};

void listen_ahead(const EqualiseSettings& settings, std::vector<Channel>& channels) {
    AudioReader input{settings.input, settings.raw.format()};
    for (SampleCount left = to_samples(head_start, input.format().rate); left > 0 && input.read() > 0;
         left -= std::ssize(input.channel(0))) {
        for (std::size_t index = 0; index < channels.size(); ++index) {
            channels[index].learner->process(input.channel(static_cast<int>(index)));
        }
    }
    for (Channel& channel : channels) {
        channel.learner->finish();
    }
}

/// What the first channel to carry tones has learnt.
EqualiserDesign learnt(std::vector<Channel>& channels, const std::string& name) {
    for (Channel& channel : channels) {
        channel.learner->finish();
        if (const std::optional<EqualiserDesign> design = channel.learner->design()) {
            std::string unheard;
            for (const Command tone : all_tones) {
                if (tone != Command::test && !channel.learner->level(tone)) {
                    unheard += fmt::format("{}{}", unheard.empty() ? "" : ", ", name_of(tone));
                }
            }
            if (!unheard.empty()) {
                warn("these tones were not heard, so their gains are estimates: " + unheard);
            }
            return *design;
        }
    }
    throw Failure{fmt::format("there is nothing to learn from: {} holds no tones", name)};
}

EqualiserDesign first_design(const EqualiseSettings& settings) {
    const bool by_hand = settings.gain || settings.slope;
    if (settings.file.empty() ? !by_hand && !settings.learn : by_hand) {
        throw UsageError{"give either --eq FILE, or --gain and --slope, or --learn"};
    }
    for (const Command tone : {all_tones.front(), all_tones.back()}) {
        const Decibels gain =
            settings.gain.value_or(0_dB) + equaliser_by_hand(0_dB, settings.slope.value_or(0_dB)).gain[index_of(tone)];
        if (gain < least_equaliser_gain || gain > greatest_equaliser_gain) {
            throw UsageError{fmt::format(
                "--gain and --slope would give {} a gain of {:.1f} dB, and the range is {:g} to {:g} dB", name_of(tone),
                gain.value(), least_equaliser_gain.value(), greatest_equaliser_gain.value())};
        }
    }
    if (settings.file == "-" && settings.input == "-") {
        throw UsageError{"the audio and the equaliser cannot both come from standard input"};
    }
    return read_equaliser_option(settings.file)
        .value_or(equaliser_by_hand(settings.gain.value_or(0_dB), settings.slope.value_or(0_dB)));
}

/// Gives the design that was in use at the end.
EqualiserDesign equalise_audio(const EqualiseSettings& settings, const EqualiserDesign& design) {
    AudioReader input{settings.input, settings.raw.format()};
    AudioFormat format = input.format();
    format.encoding = settings.encoding.value_or(format.encoding);
    AudioWriter output{settings.output, format, {settings.input, settings.file}, input.duration()};

    std::vector<Channel> channels;
    while (std::ssize(channels) < format.channels) {
        channels.push_back({Equaliser{format.rate, design}, std::nullopt,
                            static_cast<std::size_t>(to_samples(update_interval, format.rate))});
        if (settings.learn) {
            channels.back().learner.emplace(format.rate, settings.level);
        }
    }
    if (settings.learn && settings.input != "-" && std::filesystem::is_regular_file(to_path(settings.input))) {
        listen_ahead(settings, channels);
    }
    const auto filter = [&](std::size_t channel, std::span<float> samples) {
        channels[channel].process(samples);
        return samples;
    };
    filter_audio(input, output, filter, {.latency = settings.keep_delay ? 0 : channels.front().equaliser.latency()});
    const EqualiserDesign last = settings.learn ? learnt(channels, input.name()) : design;
    output.commit();
    return last;
}

void equalise(const EqualiseSettings& settings) {
    const bool only_saving = settings.input.empty() && !settings.save_to.empty() && !settings.learn;
    if (only_saving ? !settings.output.empty() : settings.input.empty() || settings.output.empty()) {
        throw UsageError{"give an input and an output: natlock equalise IN OUT --eq FILE"};
    }
    const EqualiserDesign design = first_design(settings);
    const auto saved = open_if_named(settings.save_to, {settings.input, settings.output, settings.file});
    const EqualiserDesign last = only_saving ? design : equalise_audio(settings, design);
    if (saved) {
        saved->commit(equaliser_file_text(last));
    }
}

} // namespace

void add_equalise_command(CommandLine& program) {
    CommandLine& command = program.subcommand("equalise", "Correct a recording for the response of its line");
    EqualiseSettings& settings = command.runs(equalise);
    command.option("IN", settings.input, "The audio from the line (- for standard input)");
    add_output_options(command, settings.output, "The equalised audio (- for standard output)");
    add_equaliser_option(command, settings.file);
    command.option("--gain", settings.gain, "By hand: the gain at Normal",
                   {{least_equaliser_gain, greatest_equaliser_gain}});
    command.option("--slope", settings.slope, "By hand: how much more the highest tone is raised than the lowest",
                   {{-greatest_equaliser_slope, greatest_equaliser_slope}});
    command.flag("--learn", settings.learn, "Keep adjusting, to bring the tones in the audio to --level");
    add_level_option(command, settings.level);
    command.option("--save-eq", settings.save_to, "Save the equaliser; one set by hand needs no IN or OUT");
    command.flag("--keep-delay", settings.keep_delay, "Leave the output 1 ms late, as it would be on a live line");
    add_encoding_option(command, settings.encoding);
    settings.raw.add_to(command);
    command.notes = "The equaliser passes the band of the tones, and cuts what lies outside it.\n\n"
                    "Examples:\n"
                    "  natlock equalise heard.wav level.wav --eq circuit.json\n"
                    "  natlock equalise heard.wav level.wav --gain 20 --slope 12\n"
                    "  natlock equalise heard.wav level.wav --learn --save-eq circuit.json\n";
}

} // namespace natlock::app
