#include "apps/commands/simulate/options.hpp"

#include "apps/cli/audio_options.hpp"
#include "apps/cli/loop_options.hpp"
#include "apps/report/terminal.hpp"
#include "model/loop/src/arithmetic.hpp"
#include "model/loop/src/four_way_generator.hpp"

#include <fmt/core.h>

namespace natlock::app {
namespace {

using namespace loop;
using Kind = Event::Kind;
using Parts = std::vector<std::string>;

// Several hops by satellite.
constexpr Seconds longest_delay = 5_s;
// Faster than an airliner.
constexpr MilesPerHour greatest_speed{10'000};

std::vector<std::pair<std::string, Mode>> modes() {
    return {{"slavelock", Mode::slavelock},
            {"genlock", Mode::genlock},
            {"mixed", Mode::mixed},
            {"mixed-reverse", Mode::mixed_reverse},
            {"frequency-genlock", Mode::frequency_genlock},
            {"colour-phasing", Mode::colour_phasing},
            {"common-clock", Mode::common_clock}};
}

std::vector<std::pair<std::string, System>> systems() {
    return {{"colour", System::colour},
            {"monochrome", System::monochrome},
            {"original-slavelock", System::original_slavelock},
            {"variable-line-number", System::variable_line_number}};
}

template <class T>
std::string name_in(const std::vector<std::pair<std::string, T>>& names, T value) {
    return std::find_if(names.begin(), names.end(), [value](const auto& name) { return name.second == value; })->first;
}

Seconds read_time(const std::string& text, Seconds longest = longest_run) {
    const Seconds time = OptionValue<Seconds>::read(text);
    if (time < 0_s || time > longest) {
        throw UsageError{fmt::format("{} is not between 0 and {}", text, OptionValue<Seconds>::show(longest))};
    }
    return time;
}

/// A part that may be left out, and is then zero.
template <class T>
T read_part(const Parts& parts, std::size_t index) {
    return index < parts.size() ? OptionValue<T>::read(parts[index]) : T{};
}

std::optional<Seconds> read_length(const Parts& parts, std::size_t index) {
    return index < parts.size() ? std::optional{read_time(parts[index])} : std::nullopt;
}

/// A repeatable option whose value has the form "A,B[,C]".
void add_parts_option(CommandLine& command, std::string name, const std::string& form, std::string help,
                      const std::function<void(const Parts&)>& store) {
    const auto count = [](std::string_view text) { return 1 + std::count(text.begin(), text.end(), ','); };
    command
        .add(std::move(name), std::move(help), form,
             [=](const std::string& text) {
                 if (count(text) < count(form.substr(0, form.find('['))) || count(text) > count(form)) {
                     throw UsageError{fmt::format("'{}' is not of the form {}", text, form)};
                 }
                 Parts parts(1);
                 for (const char letter : text) {
                     letter == ',' ? parts.push_back({}) : parts.back().push_back(letter);
                 }
                 store(parts);
             })
        .repeats = true;
}

void add_event_options(CommandLine& command, std::vector<Event>& events) {
    const auto add_period = [&](std::string name, Kind kind, std::string help) {
        add_parts_option(command, std::move(name), "AT[,FOR]", std::move(help), [&events, kind](const Parts& parts) {
            events.push_back({kind, read_time(parts[0]), read_length(parts, 1)});
        });
    };
    add_period("--lose-tone", Kind::lose_tone, "Break the control line");
    add_period("--lose-syncs", Kind::lose_syncs, "Break the vision circuit");
    add_period("--lose-burst", Kind::lose_burst, "Make the picture monochrome");
    add_period("--manual-advance", Kind::manual_advance, "Hold the drive unit's switch at Advance");
    add_period("--manual-retard", Kind::manual_retard, "Hold the drive unit's switch at Retard");
    add_parts_option(command, "--cut", "AT,TIME[,DEG]", "Cut to a picture that is this much later",
                     [&events](const Parts& parts) {
                         events.push_back({Kind::cut, read_time(parts[0]), std::nullopt, read_part<Seconds>(parts, 1),
                                           read_part<Degrees>(parts, 2)});
                     });
    add_parts_option(command, "--cut-away", "AT,TIME[,FOR]", "Cut to a picture this late that is not being steered",
                     [&events](const Parts& parts) {
                         events.push_back({Kind::cut_away, read_time(parts[0]), read_length(parts, 2),
                                           read_part<Seconds>(parts, 1)});
                     });
    add_parts_option(command, "--change-delay", "AT,TIME", "Give --delay a new value", [&events](const Parts& parts) {
        events.push_back({Kind::change_delay, read_time(parts[0]), std::nullopt, read_time(parts[1], longest_delay)});
    });
    add_parts_option(command, "--move", "AT,MPH[,FOR]", "Move the source away; negative is towards the mixing point",
                     [&events](const Parts& parts) {
                         const MilesPerHour speed{read_part<double>(parts, 1)};
                         if (abs(speed) > greatest_speed) {
                             throw UsageError{fmt::format("{} mph is over {}", parts[1], greatest_speed.value())};
                         }
                         events.push_back({Kind::move, read_time(parts[0]), read_length(parts, 2), {}, {}, speed});
                     });
}

void refuse_if(bool impossible, const std::string& why) {
    if (impossible) {
        throw UsageError{why};
    }
}

bool has(const Scenario& scenario, Kind kind) {
    return std::any_of(scenario.events.begin(), scenario.events.end(),
                       [kind](const Event& event) { return event.kind == kind; });
}

void check_system(const SimulateSettings& settings, const Scenario& scenario) {
    const std::string system = "--system " + name_of(scenario.system);
    const bool variable = scenario.system == System::variable_line_number;
    refuse_if(settings.burst.value_or(false) && !scenario.burst, system + " has no colour: leave out --standard pal");
    if (scenario.system != System::colour) {
        refuse_if(scenario.tone.has_value() || !settings.wav.empty(),
                  system + (scenario.is_natlock() ? " used tones whose frequencies are not known" : " has no tones") +
                      ": it works only with --line direct, and without --wav");
        refuse_if(scenario.controller != ControllerKind::classic, "--controller predictive needs --system colour");
        refuse_if(scenario.mobile, "--mobile needs --system colour");
    }
    if (!scenario.is_natlock()) {
        const Mode only = variable ? Mode::genlock : Mode::slavelock;
        refuse_if(scenario.mode != only, fmt::format("{} has only --mode {}", system, name_of(only)));
        refuse_if(scenario.delay > 0_s || has(scenario, Kind::change_delay),
                  system + " works only over a few miles at most: it takes no delay");
        refuse_if(has(scenario, Kind::manual_advance) || has(scenario, Kind::manual_retard) || scenario.rubidium,
                  system + " has no drive unit, so no manual switch and no --rubidium");
        refuse_if(variable && has(scenario, Kind::lose_tone), system + " has no control line to lose");
    }
}

void check_mode(const SimulateSettings& settings, const Scenario& scenario) {
    const std::string mode = "--mode " + name_of(scenario.mode);
    const bool one_clock = scenario.mode == Mode::colour_phasing || scenario.mode == Mode::common_clock;
    const bool needs_colour =
        scenario.mode == Mode::colour_phasing || scenario.mode == Mode::mixed || scenario.mode == Mode::mixed_reverse;
    const bool drifts =
        scenario.start.drift != 0_ppb || std::any_of(settings.more_sources.begin(), settings.more_sources.end(),
                                                     [](const Start& start) { return start.drift != 0_ppb; });
    refuse_if(needs_colour && !scenario.burst, mode + " steers the subcarrier by itself, so it needs a colour picture");
    refuse_if(one_clock && (drifts || scenario.rubidium || has(scenario, Kind::move)),
              mode + " has one reference, fed by cable to both ends: there can be no drift, --rubidium or --move");
    refuse_if(!settings.more_sources.empty() && !one_clock && scenario.mode != Mode::slavelock,
              mode + " steers the mixing point, which can follow only one source: leave out --add-source");
    refuse_if(scenario.mobile && scenario.controller != ControllerKind::classic,
              "--mobile is a variant of the classic controller, and cannot go with --controller predictive");
    refuse_if(scenario.mobile && !scenario.burst,
              "--mobile changes only the colour loop, so it needs a colour picture");
}

} // namespace

std::string line_name(const SimulateSettings& settings) {
    return settings.line.value_or(settings.scenario.system == System::colour ? "clean" : "direct");
}

std::string name_of(Mode mode) {
    return name_in(modes(), mode);
}

std::string name_of(System system) {
    return name_in(systems(), system);
}

void add_simulate_options(CommandLine& command, SimulateSettings& settings) {
    Scenario& scenario = settings.scenario;
    add_timing_error_option(command, scenario.start.timing_error);
    add_phase_error_option(command, scenario.start.phase_error);
    Option& drift = add_drift_option(command, scenario.start.drift);
    drift.store = [&settings, store = drift.store](const std::string& text) {
        store(text);
        settings.drift_given = true;
    };
    command.option("--delay", scenario.delay, "Transit time of the vision circuit and the control line together",
                   {{0_s, longest_delay}});
    std::vector<std::pair<std::string, std::string>> lines{{"direct", "direct"}};
    for (const LinePreset& preset : line_presets()) {
        lines.emplace_back(preset.name, preset.name);
    }
    command.choice("--line", settings.line, "A circuit for the tones, or direct for d.c.", lines).default_text =
        "clean";
    command.option("--snr", settings.signal_to_noise, "Signal to noise on the line, in place of the circuit's own",
                   {{*least_line_settings.signal_to_noise, *greatest_line_settings.signal_to_noise}});
    command.flag("--no-equaliser", settings.no_equaliser, "Leave the equaliser flat, as before a line-up");
    add_controller_option(command, scenario.controller);
    command.choice("--mode", settings.mode, "Which end is steered", modes()).default_text = "slavelock";
    command.choice("--standard", settings.burst, "Whether the picture has a burst", {{"pal", true}, {"mono", false}})
        .default_text = "pal";
    command.choice("--system", scenario.system, "Natlock of 1971 or of 1967, or an older system", systems());
    command.flag("--mobile", scenario.mobile, "Double the colour dead space and step, and step once a field");
    command.flag("--rubidium", scenario.rubidium, "Rubilock: no oscillator correction, and 0.05 ppb of drift");
    add_parts_option(command, "--add-source", "TIME[,DEG[,PPB]]", "Another source, with its errors and drift",
                     [&settings](const Parts& parts) {
                         refuse_if(settings.more_sources.size() + 1 == FourWayGenerator::most_sources,
                                   "the four-way generator takes four sources in all");
                         settings.more_sources.push_back({read_part<Seconds>(parts, 0), read_part<Degrees>(parts, 1),
                                                          parts.size() > 2 ? read_drift(parts[2]) : 0_ppb});
                     });
    add_event_options(command, scenario.events);
    add_seconds_option(command, scenario.length, "How long to run (default: until lock has held 30 s, or 15 minutes)");
    add_seed_option(command, settings.seed);
    add_rate_option(command, settings.rate);
    command.flag("--json", settings.json, "Print a line of JSON for each source");
    command.option("--wav", settings.wav, "Save the tone line as it reaches the source");
    command.option("--html", settings.html, "Write a report with charts");
}

Scenario scenario_for(const SimulateSettings& settings) {
    Scenario scenario = settings.scenario;
    const bool variable = scenario.system == System::variable_line_number;
    scenario.mode = settings.mode.value_or(variable ? Mode::genlock : Mode::slavelock);
    scenario.burst = settings.burst.value_or(true) && (scenario.system == System::colour || variable);
    if (scenario.rubidium && !settings.drift_given) {
        scenario.start.drift = FrequencyOffset{
            synthesised_reference(rubidium_frequency * (1 + rubidium_stability.value())) / natlock_reference - 1};
    }
    std::stable_sort(scenario.events.begin(), scenario.events.end(),
                     [](const Event& a, const Event& b) { return a.start < b.start; });
    for (const LinePreset& preset : line_presets()) {
        if (preset.name == line_name(settings)) {
            scenario.tone = {preset.settings, settings.rate, !settings.no_equaliser};
            scenario.tone->line.seed = settings.seed;
            if (settings.signal_to_noise) {
                scenario.tone->line.signal_to_noise = settings.signal_to_noise;
            }
        }
    }

    check_system(settings, scenario);
    check_mode(settings, scenario);
    refuse_if(!scenario.tone && (!settings.wav.empty() || settings.signal_to_noise || settings.no_equaliser),
              "--line direct carries no tones, so --wav, --snr and --no-equaliser cannot go with it");
    if (!scenario.burst && scenario.start.phase_error != 0_deg) {
        warn("a monochrome picture has no burst, so --phase-error has no effect");
    }
    if (scenario.length && !scenario.events.empty() && scenario.events.back().start >= *scenario.length) {
        warn("an event starts after the end of the run");
    }
    return scenario;
}

} // namespace natlock::app
