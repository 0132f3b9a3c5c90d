#include "commands/simulate/options.hpp"

#include "cli/audio_options.hpp"
#include "cli/loop_options.hpp"
#include "cli/output_options.hpp"
#include "commands/simulate/idle_options.hpp"

#include <natlock/live/datagram.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

using namespace simulation;
using Kind = Event::Kind;
using Parts = std::vector<std::string>;

// Several hops by satellite.
constexpr Seconds longest_delay = 5_s;
// Faster than an airliner.
constexpr MilesPerHour greatest_speed{10'000};

constexpr std::size_t most_sources = live::most_sources; // as many as a live mixing point takes

/// Every value of an enumeration up to the last, by name.
template <class Enumeration>
std::vector<std::pair<std::string, Enumeration>> names_to(Enumeration last) {
    std::vector<std::pair<std::string, Enumeration>> names;
    for (int value = 0; value <= static_cast<int>(last); ++value) {
        names.emplace_back(name_of(static_cast<Enumeration>(value)), static_cast<Enumeration>(value));
    }
    return names;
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
    add_parts_option(
        command, "--reset", "AT[,FOR]", "Press the picture synchroniser's Reset (default: for a moment)",
        [&events](const Parts& parts) {
            events.push_back({Kind::reset, read_time(parts[0]), read_length(parts, 1).value_or(picture_period)});
        });
    add_period("--mix-through", Kind::mix_through, "In a cascade, pass the last source's syncs to the mixing point");
}

void refuse_if(bool impossible, const std::string& why) {
    if (impossible) {
        throw UsageError{why};
    }
}

Mode usual_mode(System system) {
    return system == System::variable_line_number ? Mode::genlock : Mode::slavelock;
}

std::string conflict_text(Conflict conflict, const Scenario& scenario) {
    const std::string system = fmt::format("--system {}", name_of(scenario.system));
    const std::string mode = fmt::format("--mode {}", name_of(scenario.mode));
    switch (conflict) {
    case Conflict::tones_need_colour:
        return system + (scenario.is_natlock() ? " used tones whose frequencies are not known" : " has no tones") +
               ": it works only with --line direct, and without --wav";
    case Conflict::predictive_needs_colour:
        return "--controller predictive needs --system colour";
    case Conflict::mobile_needs_colour:
        return "--mobile needs --system colour";
    case Conflict::delay_needs_natlock:
        return system + " works only over a few miles at most: it takes no delay";
    case Conflict::drive_unit_needs_natlock:
        return system + " has no drive unit, so no manual switch and no --rubidium";
    case Conflict::no_control_line:
        return system + " has no control line to lose";
    case Conflict::mode_needs_burst:
        return mode + " steers the subcarrier by itself, so it needs a colour picture";
    case Conflict::mobile_needs_classic:
        return "--mobile is a variant of the classic controller, and cannot go with --controller predictive";
    case Conflict::mobile_needs_burst:
        return "--mobile changes only the colour loop, so it needs a colour picture";
    case Conflict::needs_picture_synchroniser:
        return "--reset and --cascade need --system original-slavelock";
    case Conflict::mix_needs_cascade:
        return "--mix-through needs --cascade";
    case Conflict::out_of_range:
        break;
    }
    return "a value is out of range";
}

void check(const SimulateSettings& settings, const Scenario& scenario) {
    const std::string_view system = name_of(scenario.system);
    refuse_if(settings.given("--wav") && settings.given("--output"), "give --wav or -o, not both");
    refuse_if(settings.burst.value_or(false) && !scenario.has_burst(),
              fmt::format("--system {} has no colour: leave out --standard pal", system));
    refuse_if(scenario.system != System::colour && !settings.wav.empty(),
              conflict_text(Conflict::tones_need_colour, scenario));
    refuse_if(!scenario.is_natlock() && scenario.mode != usual_mode(scenario.system),
              fmt::format("--system {} has only --mode {}", system, name_of(usual_mode(scenario.system))));
    if (const std::optional<Conflict> conflict = conflict_in(scenario)) {
        throw UsageError{conflict_text(*conflict, scenario)};
    }
    const std::vector<Start> starts = starts_of(settings, scenario);
    const bool one_clock = scenario.mode == Mode::colour_phasing || scenario.mode == Mode::common_clock;
    const bool drifts = std::any_of(starts.begin(), starts.end(), [](const Start& one) { return one.drift != 0_ppb; });
    refuse_if(scenario.cascade && starts.size() == 1, "--cascade needs a second source: give --add-source");
    refuse_if(one_clock && (drifts || scenario.rubidium),
              fmt::format("--mode {} has one reference, fed by cable to both ends: there can be no drift or --rubidium",
                          name_of(scenario.mode)));
    refuse_if(scenario.mode == Mode::common_clock && scenario.has(Kind::move),
              "--mode common-clock has one reference, fed by cable to both ends: the source cannot --move");
    refuse_if(!settings.more_sources.empty() && !one_clock && scenario.mode != Mode::slavelock,
              fmt::format("--mode {} steers the mixing point, which can follow only one source: leave out --add-source",
                          name_of(scenario.mode)));
    refuse_if(!scenario.tone && (!settings.wav.empty() || settings.signal_to_noise || settings.no_equaliser ||
                                 settings.look_ahead > 0_s),
              "--line direct carries no tones, so --wav, --snr, --look-ahead and --no-equaliser cannot go with it");
}

} // namespace

bool SimulateSettings::given(std::string_view option) const {
    return std::any_of(command->options.begin(), command->options.end(),
                       [&](const Option& known) { return known.given && known.name() == option; });
}

std::string line_name(const SimulateSettings& settings) {
    return settings.line.value_or(settings.scenario.system == System::colour ? "clean" : "direct");
}

std::vector<Start> starts_of(const SimulateSettings& settings, const Scenario& scenario) {
    std::vector<Start> starts{scenario.start};
    starts.insert(starts.end(), settings.more_sources.begin(), settings.more_sources.end());
    return starts;
}

void add_simulate_options(CommandLine& command, SimulateSettings& settings) {
    settings.command = &command;
    Scenario& scenario = settings.scenario;
    add_timing_error_option(command, scenario.start.timing_error);
    add_phase_error_option(command, scenario.start.phase_error);
    add_drift_option(command, scenario.start.drift);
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
    add_look_ahead_option(command, settings.look_ahead);
    add_controller_option(command, scenario.controller);
    command.choice("--mode", settings.mode, "Which end is steered", names_to(Mode::common_clock)).default_text =
        "slavelock";
    command.choice("--standard", settings.burst, "Whether the picture has a burst", {{"pal", true}, {"mono", false}})
        .default_text = "pal";
    command.choice("--system", scenario.system, "Natlock of 1971 or of 1967, or an older system",
                   names_to(System::variable_line_number));
    command.flag("--mobile", scenario.mobile, "Double the colour dead space and step, and step once a field");
    command.flag("--rubidium", scenario.rubidium, "Rubilock: no oscillator correction, and 0.05 ppb of drift");
    add_parts_option(command, "--add-source", "TIME[,DEG[,PPB]]", "Another source, with its errors and drift",
                     [&settings](const Parts& parts) {
                         refuse_if(settings.more_sources.size() + 1 == most_sources,
                                   fmt::format("there can be {} sources in all", most_sources));
                         settings.more_sources.push_back({read_part<Seconds>(parts, 0), read_part<Degrees>(parts, 1),
                                                          parts.size() > 2 ? read_drift(parts[2]) : 0_ppb});
                     });
    command.flag("--cascade", scenario.cascade, "Slavelock each added source to the one before it");
    add_event_options(command, scenario.events);
    add_seconds_option(command, scenario.length, "How long to run (default: until lock has held 30 s, or 15 minutes)");
    add_seed_option(command, settings.seed);
    add_rate_option(command, settings.rate);
    add_format_options(command, settings.json, "Print a line of JSON for each source");
    command.option("--wav", settings.wav, "Save the tone line as it reaches the source");
    command.option("-o,--output", settings.wav, "The same as --wav");
    command.option("--html", settings.html, "Write a report with charts");
}

Scenario scenario_for(const SimulateSettings& settings) {
    Scenario scenario = settings.scenario;
    scenario.mode = settings.mode.value_or(usual_mode(scenario.system));
    scenario.burst = settings.burst.value_or(true);
    if (scenario.rubidium && !settings.given("--drift-ppb")) {
        scenario.start.drift = FrequencyOffset{
            synthesised_reference(rubidium_frequency * (1 + rubidium_stability.value())) / natlock_reference - 1};
    }
    std::stable_sort(scenario.events.begin(), scenario.events.end(),
                     [](const Event& a, const Event& b) { return a.start < b.start; });
    for (const LinePreset& preset : line_presets()) {
        if (preset.name == line_name(settings)) {
            scenario.tone = {preset.settings, settings.rate, !settings.no_equaliser};
            scenario.tone->look_ahead = settings.look_ahead;
            scenario.tone->line.seed = settings.seed;
            if (settings.signal_to_noise) {
                scenario.tone->line.signal_to_noise = settings.signal_to_noise;
            }
        }
    }

    check(settings, scenario);
    warn_of_idle_options(settings, scenario);
    return scenario;
}

} // namespace natlock::app
