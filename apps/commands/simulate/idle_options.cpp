#include "commands/simulate/idle_options.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {

void warn_of_idle_options(const SimulateSettings& settings, const simulation::Scenario& scenario) {
    using namespace simulation;
    const auto idle_if = [&](bool idle, std::string_view option, std::string_view why, std::string_view part = "") {
        if (idle && settings.given(option)) {
            warn(fmt::format("{}{} has no effect: {}", part, option, why));
        }
    };
    const auto any_phase = [](const auto& items, auto phase) {
        return std::any_of(items.begin(), items.end(), [&](const auto& item) { return item.*phase != 0_deg; });
    };

    const bool mono = !scenario.has_burst();
    constexpr std::string_view no_burst = "a monochrome picture has no burst";
    idle_if(mono && scenario.start.phase_error != 0_deg, "--phase-error", no_burst);
    idle_if(mono, "--lose-burst", no_burst);
    idle_if(mono && any_phase(scenario.events, &Event::phase), "--cut", no_burst, "the phase in ");
    idle_if(mono && any_phase(settings.more_sources, &Start::phase_error), "--add-source", no_burst, "the phase in ");

    constexpr std::string_view no_tones = "the direct line carries no tones";
    const std::optional<ToneSettings>& tone = scenario.tone;
    idle_if(!tone, "--rate", no_tones);
    idle_if(!tone || (tone->is_wire() && !tone->line.signal_to_noise), "--seed",
            tone ? "this line has no noise" : no_tones);
    idle_if(tone && tone->is_wire(), "--no-equaliser", "this line needs no equaliser");

    for (const char* option : {"--delay", "--change-delay"}) {
        idle_if(scenario.mode == Mode::genlock, option, "in genlock the whole loop is at the mixing point");
    }
    const Mode mode = scenario.mode;
    idle_if((mode == Mode::genlock || mode == Mode::mixed_reverse || mode == Mode::frequency_genlock) &&
                settings.given("--drift-ppb"),
            "--rubidium", "--drift-ppb sets the source's frequency, and this mode does not tune it");

    // An event acts on the steps that start while it lasts.
    const auto first_step_from = [&](Seconds time) { return std::ceil((time - 1_us) / scenario.step_length()); };
    for (const Event& event : scenario.events) {
        const bool late = scenario.length && first_step_from(event.start) >= first_step_from(*scenario.length);
        if (late || (event.length && first_step_from(event.start) == first_step_from(event.start + *event.length))) {
            warn(fmt::format("the event at {} has no effect: {}", OptionValue<Seconds>::show(event.start),
                             late ? "it starts after the end of the run" : "no picture starts while it lasts"));
        }
    }
}

} // namespace natlock::app
