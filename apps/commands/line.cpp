#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/output_options.hpp"
#include "io/audio/audio_filter.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/noise.hpp>
#include <natlock/internal/number_text.hpp>
#include <natlock/internal/resampler.hpp>
#include <natlock/line/line.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// Each line holds a few seconds of its input.
constexpr int most_line_channels = 64;

struct LineJob {
    const CommandLine* command = nullptr;
    std::string input;
    std::string output;
    RawOptions raw;
    std::optional<Encoding> encoding;
    std::size_t preset = 0;
    LineSettings given;
    /// Each copies one option onto the preset, so that the order of the options does not matter.
    std::vector<std::function<void(LineSettings&)>> changes;
};

/// Warns if the noise was set against a tone at one level and the input is at another.
void check_level(const LineSettings& settings, float peak) {
    if (const Dbfs found = sine_level(peak); (settings.signal_to_noise || settings.hum || settings.whistle) &&
                                             peak > 0 && abs(above(found, settings.level)) > 3_dB) {
        warn(fmt::format(
            "noise, hum and whistle are set against a tone at {:g} dBFS, but the input peaks at {:.1f} dBFS: "
            "see --level",
            settings.level.value(), found.value()));
    }
}

/// Warns of an option that only shapes an impairment that is off.
void check_idle_options(const CommandLine& command, const LineSettings& line) {
    struct Dependent {
        std::string_view option;
        std::string_view needs;
        bool active;
    };
    for (const Dependent& each : {Dependent{"--echo-delay", "--echo", line.echo.has_value()},
                                  {"--room-direct", "--room", line.room_decay > 0_s},
                                  {"--wow-frequency", "--wow", line.wow > 0_ppm},
                                  {"--hum-frequency", "--hum", line.hum.has_value()},
                                  {"--whistle-frequency", "--whistle", line.whistle.has_value()},
                                  {"--click-level", "--clicks", line.clicks > PerMinute{}},
                                  {"--phase-hit-size", "--phase-hits", line.phase_hits > PerMinute{}},
                                  {"--dropout-length", "--dropouts", line.dropouts > PerMinute{}}}) {
        const auto is_given = [&](const Option& option) { return option.given && option.name() == each.option; };
        if (!each.active && std::any_of(command.options.begin(), command.options.end(), is_given)) {
            warn(fmt::format("{} has no effect without {}", each.option, each.needs));
        }
    }
}

void run_line(const LineJob& job) {
    LineSettings settings = line_presets()[job.preset].settings;
    for (const auto& change : job.changes) {
        change(settings);
    }
    if (settings.high_cut > 0_Hz && settings.low_cut >= settings.high_cut) {
        throw UsageError{"--low-cut must be below --high-cut"};
    }
    check_idle_options(*job.command, settings);
    AudioReader input{job.input, job.raw.format()};
    AudioFormat format = input.format();
    if (format.channels > most_line_channels) {
        throw Failure{
            fmt::format("{} has {} channels, and the limit is {}", input.name(), format.channels, most_line_channels)};
    }
    if (settings.whistle && settings.whistle_frequency >= format.rate / 2) {
        throw Failure{fmt::format("--whistle-frequency must be below {:g} Hz, half the rate of {}",
                                  format.rate.value() / 2, input.name())};
    }
    format.encoding = job.encoding.value_or(format.encoding);
    AudioWriter output{job.output, format, {job.input}, input.duration()};

    // A file can grow or shrink, so its clock offset needs no elastic store and never slips.
    const double speed = 1 + std::exchange(settings.clock_offset, {}).value();
    std::vector<Resampler> clocks;
    std::vector<Line> lines;
    for (Random seeds{settings.seed}; std::ssize(lines) < format.channels; settings.seed = seeds.bits()) {
        lines.emplace_back(format.rate, settings);
        if (speed != 1) {
            clocks.emplace_back(format.rate * speed, format.rate);
        }
    }
    float peak = 0;
    const auto filter = [&](std::size_t channel, std::span<float> samples) {
        // Every seventh sample finds the peak of a tone well enough.
        for (std::size_t i = 0; i < samples.size(); i += 7) {
            peak = std::max(peak, std::abs(samples[i]));
        }
        samples = clocks.empty() ? samples : clocks[channel].process(samples);
        lines[channel].process(samples);
        return samples;
    };
    filter_audio(input, output, filter, {lines.front().latency(), to_samples(settings.delay, format.rate), 1 / speed});
    output.commit();
    check_level(settings, peak);
}

/// Adds the options that change one setting each.
struct Impairments {
    CommandLine& command;
    LineJob& job;

    template <class Value>
    void note_change(Option& option, Value LineSettings::*member) {
        option.store = [&target = job, member, store = option.store](const std::string& text) {
            if (!std::same_as<Value, ValueOf<Value>> && lower_case(text) == "off") {
                target.given.*member = {};
            } else {
                store(text);
            }
            target.changes.push_back([member, value = target.given.*member](LineSettings& to) { to.*member = value; });
        };
    }

    template <class Value>
    void add(const char* name, Value LineSettings::*member, const char* help) {
        using Limit = std::optional<ValueOf<Value>>;
        Option& option =
            command.option(name, job.given.*member, help,
                           {{*Limit{least_line_settings.*member}, *Limit{greatest_line_settings.*member}}});
        if (option.default_text == "0") {
            option.default_text.clear();
        }
        note_change(option, member);
    }

    /// For a unit that only this command has.
    template <class Value>
    void add(const char* name, Value LineSettings::*member, const char* help, Value unit, std::string_view unit_name) {
        const auto store = [&value = job.given.*member, member, unit, unit_name](const std::string& text) {
            const double least = least_line_settings.*member / unit;
            const double greatest = greatest_line_settings.*member / unit;
            const std::optional<Amount> amount = read_amount(text);
            if (!amount || !(amount->unit.empty() || amount->unit == unit_name) || amount->number < least ||
                amount->number > greatest) {
                throw UsageError{fmt::format("'{}' is not a number from {:g} to {:g}", text, least, greatest)};
            }
            value = unit * amount->number;
        };
        note_change(command.add(name, help, "N", store), member);
    }
};

void add_impairments(Impairments options) {
    using S = LineSettings;
    options.add("--loss", &S::loss, "Loss at all frequencies; negative for gain");
    options.add("--tilt", &S::tilt, "How much weaker the highest tone is made than the lowest");
    options.add("--cable", &S::cable, "Kilometres of 0.5 mm cable", Kilometres{1}, "km");
    options.add("--low-cut", &S::low_cut, "Lower band limit; 0 for none");
    options.add("--high-cut", &S::high_cut, "Upper band limit; 0 for none");
    options.add("--group-delay", &S::group_delay, "How much later the lowest tone is made than the highest");
    options.add("--delay", &S::delay, "Transit time; the output is this much longer");
    options.add("--echo", &S::echo, "Level of an echo, relative to the signal");
    options.add("--echo-delay", &S::echo_delay, "How late the echo is");
    options.add("--room", &S::room_decay, "Reverberation time of a room, for 60 dB; 0 for none");
    options.add("--room-direct", &S::direct_to_reverberant, "Direct sound, relative to the reverberation");
    options.add("--shift", &S::shift, "Carrier shift, added to every frequency");
    options.add("--clock-ppm", &S::clock_offset, "Clock offset; positive makes the tones high", 1_ppm, "ppm");
    options.add("--wow", &S::wow, "Peak change of a tape's speed, in per cent", FrequencyOffset{0.01}, "%");
    options.add("--wow-frequency", &S::wow_frequency, "How often the speed swings");
    options.add("--snr", &S::signal_to_noise, "Signal to noise of the tone, over 300 to 3400 Hz");
    options.add("--hum", &S::hum, "Level of mains hum, relative to the tone");
    options.add("--hum-frequency", &S::hum_frequency, "Mains frequency");
    options.add("--whistle", &S::whistle, "Level of a steady sine, relative to the tone");
    options.add("--whistle-frequency", &S::whistle_frequency, "Frequency of the whistle");
    options.add("--clicks", &S::clicks, "Clicks a minute", PerMinute{1}, "/min");
    options.add("--click-level", &S::click_level, "Peak of a click, relative to the tone's");
    options.add("--phase-hits", &S::phase_hits, "Phase hits a minute", PerMinute{1}, "/min");
    options.add("--phase-hit-size", &S::phase_hit_size, "Size of a phase hit, either way");
    options.add("--dropouts", &S::dropouts, "Dropouts a minute", PerMinute{1}, "/min");
    options.add("--dropout-length", &S::dropout_length, "Length of a dropout");
    options.add("--clip", &S::clip, "Clip the output at this level");
    options.note_change(
        options.command.choice("--g711", options.job.given.companding, "Quantise as a digital telephone channel does",
                               {{"off", Companding::none}, {"alaw", Companding::a_law}, {"ulaw", Companding::mu_law}}),
        &S::companding);
    options.note_change(add_level_option(options.command, options.job.given.level), &S::level);
    options.note_change(add_seed_option(options.command, options.job.given.seed), &S::seed);
}

} // namespace

void add_line_command(CommandLine& program) {
    CommandLine& command = program.subcommand("line", "Pass audio through a model of a control circuit");
    LineJob& job = command.runs(run_line);
    job.command = &command;
    command.option("IN", job.input, "The audio to send (- for standard input)").required();
    add_output_options(command, job.output, "The audio that arrives (- for standard output)").required();

    std::vector<std::pair<std::string, std::size_t>> presets;
    command.notes = "Presets:\n";
    for (const LinePreset& preset : line_presets()) {
        presets.emplace_back(preset.name, presets.size());
        command.notes += fmt::format("  {:<12}{}\n", preset.name, preset.description);
    }
    command.choice("--preset", job.preset, "The circuit to start from; other options change it", presets);
    add_impairments({command, job});
    add_encoding_option(command, job.encoding);
    job.raw.add_to(command);
    command.notes += "\n\"The tone\" is Normal, sent at --level, as it arrives. --snr, --hum, --whistle,\n"
                     "--echo and --clip also take off. Each channel has a circuit of its own.\n\n"
                     "Examples:\n"
                     "  natlock line sent.wav heard.wav --preset telephone\n"
                     "  natlock line sent.wav heard.wav --snr 10 --tilt 6 --shift 2 --delay 15ms\n";
}

} // namespace natlock::app
