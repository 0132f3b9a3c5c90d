#include <natlock/simulation/scenario.hpp>

#include <algorithm>

namespace natlock::simulation {

bool ToneSettings::is_wire() const {
    LineSettings wire;
    wire.seed = line.seed;
    wire.signal_to_noise = line.signal_to_noise;
    return !channel && line == wire;
}

FrequencyOffset Scenario::phase_shifter_limit() const {
    return FrequencyOffset{subcarrier_time(PhaseShifter::step()) * (mobile ? 2 : 1) / step_length()};
}

FrequencyOffset Scenario::steps_limit(bool with_burst) const {
    const FrequencyOffset timing{DriveUnit::step() / picture_period};
    const FrequencyOffset colour = phase_shifter_limit();
    // The shares of the time that the two kinds of step need add up to 1.
    return mode == Mode::colour_phasing ? colour : with_burst ? colour * (timing / (timing + colour)) : timing;
}

bool Scenario::has(Event::Kind kind) const {
    return std::any_of(events.begin(), events.end(), [kind](const Event& event) { return event.kind == kind; });
}

Seconds Scenario::coarse_limit() const {
    return system == System::monochrome ? monochrome_limits.coarse : ComparatorLimits{}.coarse;
}

Seconds Scenario::last_event() const {
    Seconds last;
    for (const Event& event : events) {
        last = std::max(last, event.start + event.length.value_or(0_s));
    }
    return last;
}

std::optional<Conflict> conflict_in(const Scenario& scenario) {
    using Kind = Event::Kind;
    const auto has = [&](Kind kind) { return scenario.has(kind); };
    const Start& start = scenario.start;
    // A sum is finite only if all its terms are.
    double sum = start.timing_error.value() + start.phase_error.value() + start.drift.value() + scenario.delay.value() +
                 scenario.length.value_or(0_s).value();
    Seconds least = std::min(scenario.delay, scenario.length.value_or(0_s));
    for (const Event& event : scenario.events) {
        const Seconds length = event.length.value_or(0_s);
        sum += (event.start + length + event.time).value() + event.phase.value() + event.speed.value();
        least = std::min({least, event.start, length, event.kind == Kind::change_delay ? event.time : 0_s});
    }
    const bool colour = scenario.system == System::colour;
    const bool older = !scenario.is_natlock();
    const bool predictive = scenario.controller == ControllerKind::predictive;
    const Mode mode = older ? Mode::slavelock : scenario.mode;
    const bool own_subcarrier = mode == Mode::colour_phasing || mode == Mode::mixed || mode == Mode::mixed_reverse;
    for (const auto& [found, conflict] : {
             std::pair{!std::isfinite(sum) || least < 0_s, Conflict::out_of_range},
             {!colour && scenario.tone, Conflict::tones_need_colour},
             {!colour && predictive, Conflict::predictive_needs_colour},
             {!colour && scenario.mobile, Conflict::mobile_needs_colour},
             {older && (scenario.delay > 0_s || has(Kind::change_delay)), Conflict::delay_needs_natlock},
             {older && (has(Kind::manual_advance) || has(Kind::manual_retard) || scenario.rubidium),
              Conflict::drive_unit_needs_natlock},
             {scenario.system == System::variable_line_number && has(Kind::lose_tone), Conflict::no_control_line},
             {own_subcarrier && !scenario.has_burst(), Conflict::mode_needs_burst},
             {scenario.mobile && predictive, Conflict::mobile_needs_classic},
             {scenario.mobile && !scenario.has_burst(), Conflict::mobile_needs_burst},
             {scenario.system != System::original_slavelock && (scenario.cascade || has(Kind::reset)),
              Conflict::needs_picture_synchroniser},
             {has(Kind::mix_through) && !scenario.cascade, Conflict::mix_needs_cascade},
         }) {
        if (found) {
            return conflict;
        }
    }
    return std::nullopt;
}

} // namespace natlock::simulation
