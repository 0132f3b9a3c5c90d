#include "report/simulation/summary.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

using namespace simulation;

std::string timing_text(Seconds error) {
    return abs(error) < 0.5_ns ? "on time" : length_text(abs(error)) + (error > 0_s ? " late" : " early");
}

std::string phase_text(Degrees error) {
    return abs(error) < 0.05_deg ? "in phase"
                                 : fmt::format("{:.1f}° {}", abs(error).value(), error > 0_deg ? "late" : "early");
}

std::string offset_text(FrequencyOffset offset) {
    return abs(offset) < 0.0005_ppb ? "on frequency"
                                    : fmt::format("{:.6g} ppb {}", std::round(abs(offset) / 0.001_ppb) / 1000,
                                                  offset > 0_ppb ? "fast" : "slow");
}

std::string error_text(const Observation& error) {
    return "syncs " + timing_text(error.timing_error) +
           (error.phase_error ? ", burst " + phase_text(*error.phase_error) : "");
}

/// What is said when an event starts, and when it ends.
std::pair<std::string, std::string> event_texts(const Event& event) {
    switch (event.kind) {
    case Event::Kind::lose_syncs:
        return {"The syncs are lost: the source runs free", "The syncs return"};
    case Event::Kind::lose_burst:
        return {"The burst is lost: only the syncs are compared, over two fields", "The burst returns"};
    case Event::Kind::lose_tone:
        return {"The control line breaks: the source runs free", "The control line is restored"};
    case Event::Kind::manual_advance:
        return {"The drive unit is switched to Advance", "The drive unit is switched back to Remote"};
    case Event::Kind::manual_retard:
        return {"The drive unit is switched to Retard", "The drive unit is switched back to Remote"};
    case Event::Kind::cut:
        return {fmt::format("A cut: against the last picture, {}", error_text({event.time, event.phase})), {}};
    case Event::Kind::cut_away:
        return {fmt::format("A cut to a picture that is not steered, {}", timing_text(event.time)),
                "A cut back to the steered picture"};
    case Event::Kind::change_delay:
        return {fmt::format("The delay becomes {}", length_text(event.time)), {}};
    case Event::Kind::reset:
        return {"Reset is pressed: the control signal returns to its nominal frequency",
                event.length > picture_period ? "Reset is released" : ""};
    case Event::Kind::mix_through:
        return {"The last source's syncs pass to the mixing point: the loops become one",
                "Source 1 sends its own syncs again"};
    default:
        return {fmt::format("The source moves {} at {:g} mph", event.speed.value() < 0 ? "nearer" : "away",
                            abs(event.speed).value()),
                "The source stops"};
    }
}

std::vector<Remark> events_of(const Scenario& scenario, const Outcome& outcome) {
    std::vector<Remark> events;
    const auto add = [&](std::optional<Seconds> time, Status status, const std::string& text) {
        if (time && *time <= outcome.end.time) {
            events.push_back({status, text + '.', time});
        }
    };
    for (const Event& event : scenario.events) {
        const auto texts = event_texts(event);
        add(event.start, Status::note, texts.first);
        if (event.length && !texts.second.empty()) {
            add(event.start + *event.length, Status::note, texts.second);
        }
    }
    for (const Acquisition& acquisition : outcome.acquisitions) {
        // A stage that was never left is not news.
        const auto reached = [&](std::optional<Seconds> time) {
            return time > acquisition.start ? time : std::nullopt;
        };
        const std::string overruns =
            acquisition.overruns > 0 ? ", after " + counted(acquisition.overruns, "over-run") : "";
        add(reached(acquisition.stages.coarse), Status::note,
            fmt::format("Coarse correction ended: within {}{}", length_text(scenario.coarse_limit()), overruns));
        add(reached(acquisition.stages.timed), Status::note,
            fmt::format("Timed: within {}", length_text(locked_timing)));
        add(reached(acquisition.stages.phased), Status::note,
            fmt::format("Phased: within {}°", scenario.phase_limit().value()));
        add(acquisition.lock, Status::good, "Locked");
        add(acquisition.lost, Status::warning, "Lock lost");
    }
    add(outcome.end_of_range, Status::warning,
        scenario.is_natlock() ? "The oscillator correction reached the end of its range"
                              : "The control frequency reached the end of its range");
    std::stable_sort(events.begin(), events.end(), [](const Remark& a, const Remark& b) { return a.start < b.start; });
    return events;
}

std::string hunting_cause(const Scenario& scenario, const Outcome& outcome) {
    if (!scenario.is_natlock()) {
        return scenario.has(Event::Kind::mix_through) ? "The loop has more than one picture synchroniser in it."
                                                      : "The servo has not settled.";
    }
    if (scenario.controller == ControllerKind::predictive) {
        return "The predictive controller needs a steady delay, and commands that are decoded.";
    }
    if (scenario.mobile) {
        return "The mobile variant allows 20 ms of delay, the decoder's included.";
    }
    return fmt::format(
        "The classic controller allows 40 ms of loop delay, and this loop has {}{}.{}", length_text(outcome.delay),
        scenario.tone ? " plus that of the line and the decoder" : "",
        scenario.system == System::colour && outcome.delay < longest_loop_delay ? " Try --controller predictive." : "");
}

std::string obstacle_text(const Scenario& scenario, const Outcome& outcome) {
    switch (outcome.obstacle.value_or(Obstacle::not_held)) {
    case Obstacle::no_syncs:
        return "The mixing point has no syncs to compare, so the source runs free.";
    case Obstacle::no_tone:
        return !outcome.line_broken ? "The decoder finds no tone on this line, so the source runs free."
                                    : "The control line is broken, so the source runs free.";
    case Obstacle::manual:
        return scenario.is_natlock() ? "The drive unit is under manual control." : "Reset is still pressed.";
    case Obstacle::cut_away:
        return "The picture at the mixing point is not the one that is being steered.";
    case Obstacle::timed_by_cable:
        return "In colour phasing the syncs are timed by cable, and nothing corrects them.";
    case Obstacle::timing_hunts:
        return "The timing hunts. " + hunting_cause(scenario, outcome);
    case Obstacle::phase_hunts:
        return "The subcarrier phase hunts. " + hunting_cause(scenario, outcome);
    case Obstacle::delay:
        return fmt::format("The loop delay is more than the {} that the predictive controller allows, so the source "
                           "is not steered.",
                           length_text(longest_loop_delay));
    case Obstacle::frequency:
        return fmt::format("The source is {}, which is more than the steps can follow.",
                           offset_text(outcome.end.activity.offset));
    case Obstacle::still_coarse:
        return "Coarse correction had not ended.";
    case Obstacle::still_fine:
        return "Fine correction had not ended.";
    case Obstacle::still_phasing:
        return "The syncs were timed, but the subcarrier was not yet phased.";
    case Obstacle::phase_lags:
        return fmt::format(
            "The source is {}. The phase passes {}° at times, when a timing step takes the place of a colour step.",
            offset_text(outcome.end.activity.offset), scenario.phase_limit().value());
    case Obstacle::unsteady:
        return fmt::format("The errors keep leaving their limits before {} have passed.", length_text(lock_hold));
    default:
        return fmt::format("The errors had been within their limits only since {}, and lock needs {}.",
                           run_time_text(outcome.stages.within.value_or(0_s)), length_text(lock_hold));
    }
}

/// What became of the same run when it was carried on.
std::string longer_text(const SimulatedSource& result) {
    if (!result.longer) {
        return {};
    }
    const Outcome& longer = *result.longer;
    if (longer.lock) {
        return fmt::format(" Run it for longer: it locks at {}.", run_time_text(*longer.lock));
    }
    if (!is_unfinished(result.outcome.obstacle.value_or(Obstacle::not_held))) {
        return {};
    }
    const bool same = longer.obstacle == result.outcome.obstacle;
    return fmt::format(" A longer run has not locked by {} either.{}", run_time_text(longer.end.time),
                       same ? "" : ' ' + obstacle_text(result.scenario, longer));
}

/// The manual's 15 and 60 mph are what the phase shifter can follow, so that is the measure of a moving source.
std::vector<std::string> motion_notes(const Scenario& scenario, const Outcome& outcome, const Motion& motion) {
    const auto mph = [](FrequencyOffset offset) {
        return std::floor(10 * (offset / abs(doppler_shift(MilesPerHour{1})))) / 10;
    };
    const auto degrees_a_second = [](FrequencyOffset offset) {
        return subcarrier_phase(1_s * abs(offset).value()).value();
    };
    std::vector<std::string> notes{fmt::format("At {:g} mph the subcarrier turns {:.1f}° a second.",
                                               motion.fastest.value(),
                                               degrees_a_second(doppler_shift(motion.fastest)))};
    if (scenario.is_natlock()) {
        const FrequencyOffset limit = scenario.phase_shifter_limit();
        notes.push_back(fmt::format("The phase shifter can make {:.1f}° a second, enough for {:.1f} mph.",
                                    degrees_a_second(limit), mph(limit)));
        if (outcome.tuning_range > 0_ppb) {
            notes.emplace_back("Oscillator correction takes over a steady speed from it.");
        } else if (scenario.mode != Mode::colour_phasing) {
            notes.push_back(fmt::format("Timing steps take some of its time, which leaves enough for {:.1f} mph.",
                                        mph(scenario.steps_limit(true))));
        }
    }
    notes.push_back(motion.cycles_slipped > 0
                        ? fmt::format("While the source moved, {} slipped.", counted(motion.cycles_slipped, "cycle"))
                        : fmt::format("While the source moved, no cycle slipped and the phase stayed within {:.1f}°.",
                                      motion.largest_phase.value()));
    return notes;
}

/// Whether any of the commands that reached the source was a correction.
bool was_corrected(const Outcome& outcome) {
    return std::any_of(all_tones.begin(), all_tones.end(), [&](Command command) {
        return is_correction(command) && outcome.received.at(index_of(command)) > 0_s;
    });
}

std::vector<std::string> notes_of(const Scenario& scenario, const Outcome& outcome) {
    const Activity& activity = outcome.end.activity;
    std::vector<std::string> notes{fmt::format("At the end{}: {}, oscillator {}.",
                                               outcome.source_seen ? "" : ", unseen by the mixing point",
                                               error_text(outcome.end.error), offset_text(activity.offset))};
    if (outcome.motion) {
        const std::vector<std::string> more = motion_notes(scenario, outcome, *outcome.motion);
        notes.insert(notes.end(), more.begin(), more.end());
    }
    if (outcome.lock && outcome.runs_free) {
        notes.emplace_back("No control signal reaches the source: it runs free, and has not yet drifted out.");
    } else if (outcome.lock && scenario.is_natlock() && !was_corrected(outcome)) {
        notes.emplace_back("No correction was needed, so this run does not show whether the loop is stable.");
    }
    if (outcome.pre_alignment > 0_s) {
        notes.push_back(
            fmt::format("Before the tone was connected, the 12.5 Hz square wave took {} to align the source.",
                        run_time_text(*outcome.pre_alignment)));
    }
    if (activity.mixing_point_moved != 0_s) {
        notes.push_back(fmt::format("The mixing point's own syncs were {} by {}.",
                                    activity.mixing_point_moved > 0_s ? "advanced" : "retarded",
                                    length_text(abs(activity.mixing_point_moved))));
    }
    if (abs(activity.mixing_point_turned) >= 0.05_deg) {
        notes.push_back(fmt::format("The mixing point's own subcarrier was {} by {:.1f}°.",
                                    activity.mixing_point_turned > 0_deg ? "advanced" : "retarded",
                                    abs(activity.mixing_point_turned).value()));
    }
    if (abs(activity.mixing_point_tuned) >= 0.0005_ppb) {
        notes.push_back(
            fmt::format("The mixing point's own oscillator was pulled {}.{}", offset_text(activity.mixing_point_tuned),
                        scenario.is_natlock() ? "" : " The manual gives no limit to that, so the model has none."));
    }
    if (outcome.non_standard > 0_s) {
        notes.push_back(fmt::format("For {} the picture did not have 625 lines.", run_time_text(outcome.non_standard)));
    }
    if (outcome.loop_delay) {
        notes.push_back(
            fmt::format("The controller measured a loop delay of about {}.", length_text(*outcome.loop_delay)));
    }
    if (outcome.locks_lost >= std::ssize(outcome.acquisitions)) {
        notes.push_back(fmt::format("Lock was lost {} times; only the first few are listed.", outcome.locks_lost));
    }
    return notes;
}

} // namespace

std::string run_time_text(Seconds time) {
    return fmt::format("{:.2f} s", time.value());
}

std::string description_of(const Scenario& scenario, const std::string& line) {
    constexpr std::array<std::string_view, 4> systems{"Colour Natlock", "Monochrome Natlock of 1967",
                                                      "Original slavelock", "Variable line-number genlock"};
    std::string text{systems.at(static_cast<std::size_t>(scenario.system))};
    if (scenario.is_natlock()) {
        text += fmt::format(", {}, {} controller, {} line", name_of(scenario.mode),
                            scenario.mobile                                  ? "mobile"
                            : scenario.controller == ControllerKind::classic ? "classic"
                                                                             : "predictive",
                            line);
    }
    text += scenario.cascade ? ", in cascade" : "";
    if (scenario.tone && scenario.tone->line.signal_to_noise) {
        text += fmt::format(" ({} dB signal to noise)", number_text(scenario.tone->line.signal_to_noise->value(), 0));
    }
    return scenario.delay > 0_s ? fmt::format("{}, {} of delay", text, length_text(scenario.delay)) : text;
}

bool worth_a_longer_run(const SimulatedSource& result) {
    const std::optional<Obstacle> obstacle = result.outcome.obstacle;
    // A loop may hunt for a time and then settle.
    const bool may_settle =
        result.outcome.hunting || obstacle == Obstacle::unsteady || obstacle == Obstacle::phase_lags;
    // A source that only just outruns the timing steps may be carried through their dead space by Fast, and so be
    // tuned.
    const bool may_be_tuned =
        obstacle == Obstacle::frequency && abs(result.outcome.end.activity.offset) < 1.25 * result.outcome.tuning_range;
    return obstacle && (is_unfinished(*obstacle) || may_be_tuned || (may_settle && result.scenario.length));
}

Summary summary_of(const SimulatedSource& result) {
    const Scenario& scenario = result.scenario;
    const Outcome& outcome = result.outcome;
    Summary summary;
    summary.start =
        fmt::format("At the start: {}, oscillator {}.", error_text(outcome.start), offset_text(scenario.start.drift));
    summary.events = events_of(scenario, outcome);
    summary.notes = notes_of(scenario, outcome);
    if (outcome.lock && outcome.largest) {
        const std::optional<Degrees> phase = outcome.largest->phase_error;
        summary.status = outcome.runs_free ? Status::warning : Status::good;
        summary.headline = "Locked at " + run_time_text(*outcome.lock);
        summary.detail = fmt::format(
            "It stayed within {}{} to the end of the run, at {}.", length_text(outcome.largest->timing_error),
            phase ? fmt::format(" and {:.2f}°", phase->value()) : "", run_time_text(outcome.end.time));
    } else {
        summary.status = outcome.obstacle == Obstacle::not_held ? Status::warning : Status::bad;
        summary.headline = fmt::format("{} {}", outcome.locks_lost > 0 ? "Out of lock at" : "Never locked in",
                                       run_time_text(outcome.end.time));
        summary.detail = obstacle_text(scenario, outcome) + longer_text(result);
        const bool phase_held = outcome.obstacle == Obstacle::phase_lags ||
                                (outcome.obstacle == Obstacle::timed_by_cable && outcome.stages.phased);
        if (phase_held && outcome.motion && outcome.motion->cycles_slipped == 0) {
            summary.status = Status::warning;
            summary.headline =
                fmt::format("Followed at {:g} mph, but not within the limits of lock", outcome.motion->fastest.value());
        }
    }
    return summary;
}

} // namespace natlock::app
