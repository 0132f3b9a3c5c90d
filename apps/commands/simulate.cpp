#include "commands/program.hpp"

#include "commands/simulate/options.hpp"
#include "io/audio/audio_writer.hpp"
#include "io/system/output_file.hpp"
#include "report/simulation/formats.hpp"
#include "report/simulation/summary.hpp"
#include "report/terminal.hpp"

#include <algorithm>

namespace natlock::app {
namespace {

using simulation::Simulation;

/// Saves the tone lines, a channel for each source.
class ToneRecorder {
public:
    ToneRecorder(const SimulateSettings& settings, std::size_t channels, std::optional<Seconds> length)
        : writer_{settings.wav, {settings.rate, static_cast<int>(channels)}, {settings.html}, length} {}

    void add(std::span<const Simulation> sources) {
        const std::size_t from = frames_.size();
        frames_.resize(from + sources.size() * sources.front().audio().size());
        for (std::size_t channel = 0; channel < sources.size(); ++channel) {
            const std::span<const float> audio = sources[channel].audio();
            for (std::size_t i = 0; i < audio.size(); ++i) {
                frames_[from + i * sources.size() + channel] = audio[i];
            }
        }
        if (frames_.size() >= samples_a_write) {
            writer_.write(frames_);
            frames_.clear();
        }
    }

    void commit() {
        writer_.write(frames_);
        writer_.commit();
    }

private:
    static constexpr std::size_t samples_a_write = 16384;

    AudioWriter writer_;
    std::vector<float> frames_;
};

/// Runs on past the end, so that what is said of a longer run is known and not guessed.
void look_further(std::span<Simulation> sources, std::span<SimulatedSource> results) {
    std::vector<std::size_t> waiting;
    for (std::size_t index = 0; index < sources.size(); ++index) {
        if (worth_a_longer_run(results[index])) {
            sources[index].extend();
            waiting.push_back(index);
        }
    }
    while (!waiting.empty()) {
        step_together(sources);
        std::erase_if(waiting, [&](std::size_t index) {
            if (sources[index].finished()) {
                results[index].longer = sources[index].outcome();
            }
            return results[index].longer.has_value();
        });
    }
}

void simulate(const SimulateSettings& settings) {
    const simulation::Scenario scenario = scenario_for(settings);
    const bool output_taken = settings.wav == "-" || settings.html == "-";
    if (settings.json && output_taken) {
        throw UsageError{"--json needs standard output: give --wav and --html the names of files"};
    }
    std::vector<Simulation> sources = simulations_of(scenario, starts_of(settings, scenario));

    std::optional<ToneRecorder> recorder;
    if (!settings.wav.empty()) {
        recorder.emplace(settings, sources.size(), scenario.longest_length());
    }
    const auto html = open_if_named(settings.html, {settings.wav});
    std::vector<LoopTraces> traces(html ? sources.size() : 0);
    const auto trace = [&] {
        for (std::size_t index = 0; index < traces.size(); ++index) {
            traces[index].add(sources[index].now());
        }
    };

    Progress progress{"simulated", scenario.length};
    trace();
    for (std::uint8_t steps = 0; !std::all_of(sources.begin(), sources.end(), std::mem_fn(&Simulation::finished));) {
        step_together(sources);
        trace();
        if (recorder) {
            recorder->add(sources);
        }
        if (++steps == 0) { // reading the clock takes as long as a step
            progress.update(sources.front().now().time);
        }
    }
    progress.clear();

    std::vector<SimulatedSource> results;
    results.reserve(sources.size());
    for (const Simulation& source : sources) {
        results.push_back({source.scenario(), source.outcome()});
    }
    if (html || !(settings.json || output_taken)) {
        look_further(sources, results);
    }
    const std::string description = description_of(scenario, line_name(settings));
    if (html) {
        html->write(simulation_html(description, results, traces));
    }
    if (recorder) {
        recorder->commit();
    }
    if (html) {
        html->commit();
    }
    if (!output_taken) {
        print(settings.json ? simulation_json(results) : simulation_text(description, results));
    }
}

} // namespace

void add_simulate_command(CommandLine& program) {
    CommandLine& command = program.subcommand("simulate", "Run the closed loop, and tell how a source locks");
    add_simulate_options(command, command.runs(simulate));
    command.notes = "Locked means that the source's picture arrives within 68 ns and 2.8 degrees (5.6\n"
                    "with --mobile) to the end of the run, for at least 30 s. AT is when an event\n"
                    "starts, and FOR is how long it lasts (default: to the end). Events and\n"
                    "--add-source may be repeated.\n"
                    "natlock line --help describes the circuits.\n\n"
                    "Examples:\n"
                    "  natlock simulate --timing-error 40ms --phase-error 180 --drift-ppb 300\n"
                    "  natlock simulate --timing-error 1ms --delay 250ms --controller predictive\n"
                    "  natlock simulate --line noisy --lose-tone 90,10 --wav a.wav --html a.html\n";
}

} // namespace natlock::app
