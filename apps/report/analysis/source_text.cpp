#include "report/analysis/source_text.hpp"

#include "report/terminal.hpp"

#include <fmt/format.h>

namespace natlock::app {
namespace {

using analysis::Reason;

std::string_view cause_of(Reason reason) {
    switch (reason) {
    case Reason::no_timing_command:
        return "no timing command was sent, so the syncs may be timed by cable";
    case Reason::trimming:
        return "the timing steps come so often that they may be trims of the oscillator";
    case Reason::no_colour_steps:
        return "nothing shows that the timing steps took effect";
    case Reason::disturbed:
        return "the commands before lock do not fit one error and a steady drift. There may have been a cut, a loss of "
               "syncs, hunting or a move";
    case Reason::few_steps:
        return "the steps in lock are too few to show the drift, or whether the oscillator obeyed its trims";
    case Reason::noise:
        return "the line is too poor to tell which commands the source obeyed, and for how long";
    case Reason::mode:
        return "it depends on which end was steered. If that was by this line, give --mode slavelock or genlock";
    case Reason::not_recorded:
        return "part of the way to lock was not recorded";
    case Reason::too_long:
        return "there was no lock in the first 30 minutes, and the drift may have changed since";
    case Reason::too_soon:
        return "the last large correction is too recent";
    default:
        return "the source was not seen to lock";
    }
}

} // namespace

std::string oscillator_text(FrequencyOffset offset) {
    const double parts = abs(offset) / 1_ppb;
    return fmt::format("{:.{}f} ppb {}", parts, parts < 1 ? 2 : parts < 100 ? 1 : 0, offset < 0_ppb ? "slow" : "fast");
}

std::string no_lock_headline(const analysis::SourceReport& source, const RecordingClock& when) {
    switch (source.unknown.lock) {
    case Reason::no_commands:
        return "Test tone only";
    case Reason::only_normal:
        return "Only Normal: locked, or no syncs";
    case Reason::tone_lost:
        return "Tone lost";
    case Reason::hunting:
        return "The loop is hunting";
    case Reason::reversing:
        return "Small corrections keep reversing";
    case Reason::not_locked:
        return "Not locked";
    case Reason::too_soon:
        return "Too soon to confirm lock";
    case Reason::steps_stopped:
        return "Corrections stopped at " + when.brief(source.since.value_or(0_s));
    case Reason::no_colour_steps:
        return "Not locked, unless in monochrome";
    case Reason::syncs_not_steered:
        return "Phased, but the syncs are not steered";
    case Reason::time_in_doubt:
        return "Locked by " + when.brief(source.since.value_or(0_s));
    default:
        return "At the limits of lock";
    }
}

std::string no_lock_sentence(const analysis::SourceReport& source, const RecordingClock& when) {
    const std::string since = when(source.since.value_or(0_s));
    switch (source.unknown.lock) {
    case Reason::only_normal:
        return "Only Normal was sent, so lock is unknown: a mixing point that receives no syncs sends it too.";
    case Reason::reversing:
        return "Small timing corrections keep reversing, so lock is unknown. The source may not be answering them: "
               "check "
               "that its drive unit is on Remote.";
    case Reason::not_locked:
        return "The source was still being corrected at the end, so it had not locked.";
    case Reason::too_soon:
        return fmt::format(
            "The source has needed no large correction since {}, but lock must hold for 30 s: record for longer.",
            since);
    case Reason::steps_stopped:
        return fmt::format(
            "The corrections stopped at {}, when more were due, so lock is unknown. The mixing point may "
            "have lost the syncs or the burst.",
            since);
    case Reason::no_colour_steps:
        return fmt::format("Since {} there have been only timing steps, at more drift than colour steps can follow. A "
                           "monochrome source may be locked; a colour source is not.",
                           since);
    case Reason::syncs_not_steered:
        return fmt::format("The subcarrier has been phased since {}, but its drift drew no timing steps, so the syncs "
                           "are not compared and their timing is unknown.",
                           since);
    case Reason::time_in_doubt:
        return fmt::format("The source was locked from {} to the end. When it first locked is unknown: before then it "
                           "may have strayed just outside the limits.",
                           since);
    default:
        return fmt::format("The source may have strayed just outside the limits as late as {}, so lock is unknown. The "
                           "usual causes are dropouts, a loop delay near 40 ms, and a drift above 10 ppb.",
                           since);
    }
}

std::string start_sentence(const analysis::SourceReport& source) {
    std::string state;
    if (const std::optional<Seconds> error = source.starting_error) {
        state = fmt::format("about {} {}{}", length_text(abs(*error)), *error < 0_s ? "early" : "late",
                            source.starting_drift ? ", " : "");
    }
    if (const std::optional<FrequencyOffset> drift = source.starting_drift) {
        state += abs(*drift) < 0.5_ppb ? "with its oscillator on frequency"
                                       : fmt::format("with its oscillator {:.0f} ppb {}", abs(*drift) / 1_ppb,
                                                     *drift < 0_ppb ? "slow" : "fast");
    }
    return fmt::format("If it was not cut or moved before lock, the source started {}.", state);
}

std::string no_start_sentence(const analysis::SourceReport& source) {
    const Reason error = source.unknown.starting_error;
    const Reason drift = source.unknown.starting_drift;
    if (error == drift) {
        return fmt::format("How the source started is unknown: {}.", cause_of(error));
    }
    const auto sentence = [](std::string_view figure, Reason reason) {
        return reason == Reason::none ? "" : fmt::format("The starting {} is unknown: {}.", figure, cause_of(reason));
    };
    return sentence("error", error) + (error == Reason::none || drift == Reason::none ? "" : " ") +
           sentence("drift", drift);
}

std::string no_drift_sentence(const analysis::SourceReport& source) {
    return fmt::format("The drift at the end is unknown: {}.", cause_of(source.unknown.drift));
}

} // namespace natlock::app
