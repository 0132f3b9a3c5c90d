#include "commands/program.hpp"

#include "cli/audio_options.hpp"
#include "cli/loop_options.hpp"
#include "cli/output_options.hpp"
#include "commands/video/compare.hpp"
#include "io/system/output_file.hpp"
#include "report/terminal.hpp"

#include <natlock/internal/json.hpp>
#include <natlock/internal/number_text.hpp>
#include <natlock/video/generator.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// Four times PAL subcarrier.
constexpr Hertz usual_rate = 4 * pal_subcarrier;
constexpr Seconds usual_length = 0.4_s;

/// Levels that the staircase generator cannot make are a fault in the call.
template <class Function>
auto as_usage(Function function) {
    try {
        return function();
    } catch (const std::invalid_argument& refusal) {
        throw UsageError{refusal.what()};
    }
}

/// Numbers with commas or spaces between them. Where there are semicolons, they divide and a comma is a decimal.
std::vector<double> read_percentages(std::string_view text) {
    const std::string_view separators = text.find(';') == std::string_view::npos ? ", \t\r\n" : "; \t\r\n";
    std::vector<double> numbers;
    while (!text.empty()) {
        const std::string_view word = text.substr(0, text.find_first_of(separators));
        text.remove_prefix(std::min(text.size(), word.size() + 1));
        if (!word.empty() && word != "%") {
            const std::optional<Amount> amount = read_amount(word);
            if (!amount || !(amount->unit.empty() || amount->unit == "%")) {
                throw UsageError{fmt::format("'{}' is not a level in per cent", word)};
            }
            numbers.push_back(amount->number);
        }
    }
    return numbers;
}

/// --law and --levels, of which one may be given.
struct StepOptions {
    std::optional<video::StepLevels> law;
    std::optional<video::StepLevels> levels;

    void add_to(CommandLine& command) {
        command.add("--law", "The staircase follows y = x^X, from 0.3 to 2.5", "X", [this](const std::string& text) {
            law = as_usage([&] { return video::levels_of_law(OptionValue<double>::read(text)); });
        });
        command.add("--levels", "The staircase's ten levels, in per cent of white", "LIST",
                    [this](const std::string& text) {
                        levels = as_usage([&] { return video::checked_levels(read_percentages(text)); });
                    });
    }

    [[nodiscard]] std::optional<video::StepLevels> chosen() const {
        if (law && levels) {
            throw UsageError{"give --law or --levels, not both"};
        }
        return law ? law : levels;
    }
};

void add_video_rate_option(CommandLine& command, Hertz& rate) {
    rate = usual_rate;
    command.option("--rate", rate, "Sample rate, from 13.5 MHz up", {{video::lowest_rate, video::highest_rate}});
}

enum class StandardName : std::uint8_t { pal, mono, ntsc, system_a };

struct GenerateSettings {
    std::string output;
    std::optional<video::Pattern> pattern;
    StepOptions steps;
    Seconds timing_error;
    Degrees phase_error;
    StandardName standard = StandardName::pal;
    video::ChrominanceSwitch chrominance = video::ChrominanceSwitch::on;
    bool modified = false;
    Hertz rate;
    std::optional<Seconds> seconds;
    VideoEncoding encoding = VideoEncoding::s16;
};

video::GeneratorSettings generator_settings(const GenerateSettings& settings) {
    const std::array standards{video::pal, video::with_colour(video::pal, std::nullopt), video::ntsc, video::system_a};
    video::LineStandard standard = standards[static_cast<std::size_t>(settings.standard)];
    if (!standard.colour && (settings.modified || settings.chrominance != video::ChrominanceSwitch::on)) {
        throw UsageError{"--chrominance and --modified need a colour standard: pal or ntsc"};
    }
    if (!standard.colour && settings.phase_error != 0_deg) {
        warn("--phase-error does nothing to monochrome video");
    }
    const std::optional<video::StepLevels> steps = settings.steps.chosen();
    const video::Pattern pattern = settings.pattern.value_or(steps ? video::Pattern::staircase : video::Pattern::bars);
    if (steps && pattern != video::Pattern::staircase) {
        throw UsageError{"--law and --levels are for --pattern staircase"};
    }
    return {settings.modified ? video::with_colour(standard, video::modified_unit) : standard, pattern,
            steps.value_or(video::levels_of_law(1)), settings.chrominance};
}

void generate(const GenerateSettings& settings) {
    video::Generator generator{settings.rate, generator_settings(settings)};
    generator.set_error(settings.timing_error, settings.phase_error);
    if (settings.output == "-" && output_is_terminal()) {
        throw UsageError{"video samples are not for a terminal: give -o FILE, or pipe them"};
    }
    OutputFile output{settings.output, {}, OutputKind::raw_video};
    const Seconds length = settings.seconds.value_or(usual_length);
    Progress progress{"generating", length};

    std::vector<float> block(32768);
    const SampleCount total = to_samples(length, settings.rate);
    for (SampleCount done = 0; done < total; done += std::ssize(block)) {
        block.resize(static_cast<std::size_t>(std::min(std::ssize(block), total - done)));
        generator.process(block);
        output.write(pack_video(block, settings.encoding));
        progress.update(to_seconds(done, settings.rate));
    }
    output.commit();
}

void add_generate(CommandLine& command) {
    GenerateSettings& settings = command.runs(generate);
    command.option("-o,--output", settings.output, "The raw video to write (- for standard output)").required();
    command.choice(
        "--pattern", settings.pattern, "The picture: bars, unless a staircase is described",
        {{"bars", video::Pattern::bars}, {"black", video::Pattern::black}, {"staircase", video::Pattern::staircase}});
    settings.steps.add_to(command);
    add_timing_error_option(command, settings.timing_error);
    add_phase_error_option(command, settings.phase_error);
    command.choice("--standard", settings.standard, "The line standard; mono is 625 lines with no burst",
                   {{"pal", StandardName::pal},
                    {"mono", StandardName::mono},
                    {"ntsc", StandardName::ntsc},
                    {"405", StandardName::system_a}});
    command.choice("--chrominance", settings.chrominance, "The colour-difference channels that are sent",
                   {{"on", video::ChrominanceSwitch::on},
                    {"b-y", video::ChrominanceSwitch::b_minus_y},
                    {"r-y", video::ChrominanceSwitch::r_minus_y},
                    {"off", video::ChrominanceSwitch::off}});
    command.flag("--modified", settings.modified, "Use the modified chrominance unit: NTSC-type, at 4.5 MHz");
    add_video_rate_option(command, settings.rate);
    add_seconds_option(command, settings.seconds, "How long the video lasts").default_text =
        OptionValue<Seconds>::show(usual_length);
    command.choice("--encoding", settings.encoding, "How the output's samples are stored", video_encodings());
    command.notes = "A second of video takes 35 MB.\n\n"
                    "Examples:\n"
                    "  natlock video generate -o local.raw\n"
                    "  natlock video generate --timing-error 180ns --phase-error -4 -o remote.raw\n"
                    "  natlock video generate --standard 405 --law 0.4 -o steps.raw\n";
}

struct BoardSettings {
    StepOptions steps;
    bool linear = false;
    bool json = false;
};

std::string board_json(const video::BoardDesign& design, const video::StepLevels& wanted) {
    std::vector<Json> resistors(design.board.kilohms.begin(), design.board.kilohms.end());
    if (design.board.trim_kilohms) {
        resistors.emplace_back(design.board.trim_kilohms);
    }
    const auto rounded = [](double level) { return Json{level, 3}; };
    return Json::object({{"resistors_kohm", resistors},
                         {"levels_percent", Json::array(design.levels, rounded)},
                         {"wanted_percent", Json::array(wanted, rounded)},
                         {"worst_error_percent", Json{design.worst_error_percent, 3}}})
        .line();
}

std::string board_text(const video::BoardDesign& design, const video::StepLevels& wanted) {
    const std::optional<double> trim = design.board.trim_kilohms;
    std::string text = styled("Resistor      kΩ   Wanted %   Gives %   Error %", Style::bold) + '\n';
    for (std::size_t step = 0; step < video::step_count; ++step) {
        const std::optional<double> kilohms = design.board.kilohms[step];
        const double error = std::round((design.levels[step] - wanted[step]) * 100) / 100 + 0.0; // never −0
        text += fmt::format("{:<8}{:>8}{:11.2f}{:10.2f}{:+10.2f}\n",
                            fmt::format("R{}{}", step + 1, trim && step + 1 == video::step_count ? "A" : ""),
                            kilohms ? fmt::format("{:g}", *kilohms) : "none", wanted[step], design.levels[step], error);
    }
    if (trim) {
        text += fmt::format("{:<8}{:>8g}   in parallel with R10A\n", "R10B", *trim);
    }
    return text +
           fmt::format("\nThe worst error is {:.2f}% of white, once RV5 has set the first step and RV4 the last.\n",
                       design.worst_error_percent);
}

void board(const BoardSettings& settings) {
    const std::optional<video::StepLevels> chosen = settings.steps.chosen();
    if (chosen.has_value() == settings.linear) {
        throw UsageError{"give --law or --levels, or else --linear"};
    }
    const video::StepLevels wanted = chosen.value_or(video::levels_of_law(1));
    const video::BoardDesign design = settings.linear ? video::standard_linear_board() : video::design_board(wanted);
    print(settings.json ? board_json(design, wanted) : board_text(design, wanted));
    if (!settings.json && wanted == video::levels_of_law(1)) {
        print(settings.linear ? "R2 to R10 are specially made, to 1%. R1 is a 2% preferred value.\n"
                              : "These are E24 values. --linear gives the exact board that was supplied.\n");
    }
}

void add_board(CommandLine& command) {
    BoardSettings& settings = command.runs(board);
    settings.steps.add_to(command);
    command.flag("--linear", settings.linear, "The standard linear board, with its specially made resistors");
    add_format_options(command, settings.json, "Print JSON");
    command.notes = "The levels never descend, never rise by more than 50, and end at 100.\n\n"
                    "Examples:\n"
                    "  natlock video board --law 0.4\n"
                    "  natlock video board --levels 10,21.5,35,50,63,75,84,89,92,100\n";
}

void add_compare(CommandLine& command) {
    CompareSettings& settings = command.runs(compare_video);
    command.option("LOCAL", settings.local, "The mixing point's own video (- for standard input)").required();
    command.list("REMOTE", settings.remotes, "Up to 64 sources, captured from the same instant").required();
    add_video_rate_option(command, settings.rate);
    command.choice("--raw", settings.encoding, "How the samples are stored; found for each input if not given",
                   video_encodings());
    add_format_options(command, settings.json, "Print a line of JSON for each source");
    command.option("-o,--output,--wav", settings.wav, "Write the error tone, a channel for each source");
    command.option("--html", settings.html, "Write a report with the sync edges, the bursts and a vectorscope");
    command.notes = "The line standard is recognised: 625-line PAL or monochrome, 525-line NTSC, or\n"
                    "405-line. The figures are those of the last steady 40 ms. Positive is late.\n"
                    "The inputs are raw samples, or the same packed as FLAC.\n\n"
                    "Examples:\n"
                    "  natlock video compare local.raw remote.raw\n"
                    "  natlock video compare local.raw a.raw b.raw --rate 16MHz --html report.html\n";
}

} // namespace

void add_video_command(CommandLine& program) {
    CommandLine& command = program.subcommand("video", "Make composite video, and measure its timing and phase");
    add_generate(command.subcommand("generate", "Write colour bars, black or a staircase, with a chosen error"));
    add_compare(command.subcommand("compare", "Measure sources against the local video, as the mixing point does"));
    add_board(command.subcommand("board", "Choose the resistors for the staircase generator's plug-in board"));
}

} // namespace natlock::app
