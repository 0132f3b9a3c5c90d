#pragma once

// What a recording of a control line says about the line, and about the source at the end of it. Times count from the
// first sample. Nothing here grows without bound, however long the recording.

#include <natlock/analysis/tuning.hpp>

#include <vector>

namespace natlock::analysis {

/// A tone further than this from the nearest of the eight is off frequency. A carrier system may shift it by 5 Hz.
inline constexpr Hertz off_frequency_limit = 6_Hz;

enum class FaultKind : std::uint8_t {
    dropout,       ///< the tone was missing
    off_frequency, ///< a steady tone that is not one of the eight
    click,         ///< an impulse or a burst of noise, after which the tone went on as before
    phase_hit,
    gain_hit
};

/// Something that went wrong on a line.
struct Fault {
    FaultKind kind = FaultKind::dropout;
    Seconds start{};
    Seconds duration{};
    bool ridden_through = false; ///< the decoder kept a command meanwhile
    Dbfs level{};                ///< of an off-frequency tone, a click at its worst, or what was left in a dropout
    Hertz frequency{};           ///< of an off-frequency tone
    Degrees phase{};             ///< the step of a phase hit: positive is an advance
    Decibels gain{};             ///< the step of a gain hit
};

/// Faults of one kind: all are counted, and the first are listed.
struct FaultLog {
    static constexpr std::size_t most_listed = 10'000;

    std::int64_t count = 0;
    Seconds total;
    Fault longest;
    std::vector<Fault> listed;
};

/// The time spent on one command, and what its tone measured.
struct ToneTotals {
    void add(Seconds duration, const std::optional<ToneReading>& reading);
    /// The mean of the spans, each weighted by its length.
    [[nodiscard]] std::optional<ToneReading> mean() const;

    Seconds time;
    std::int64_t spans = 0;
    Seconds measured;
    ToneReading sums;
};

/// The mean level and signal to noise over an interval of a second or, in a long recording, more.
struct Quality {
    Seconds start;
    Seconds length;
    Dbfs level;
    Decibels signal_to_noise;
};

struct Interval {
    Seconds start;
    Seconds end;
};

/// Times for which something held: how many, and the first of them and the last.
struct Episodes {
    static constexpr std::size_t most_listed = 1000;

    void add(Interval interval);

    std::int64_t count = 0;
    std::vector<Interval> listed;
};

/// The mean offset of the source's oscillator over a time. Positive is fast.
struct Drift {
    FrequencyOffset offset;
    Seconds over;
};

/// All that the commands have done to the source up to a moment. Advances and a rise in frequency are positive.
struct Corrections {
    Seconds time;
    Seconds timing;
    Degrees phase;
    FrequencyOffset oscillator;
};

/// What the commands steer. The line does not show it, and it matters to Fast and after a dropout.
enum class Steering : std::uint8_t {
    unknown,   ///< any mode of P.1 section 3: a figure must hold for all, but for a few dropouts
    slavelock, ///< a source that hears this line
    genlock    ///< a mixing point that hears it, through an error inverter
};

/// Why a figure of the source is not stated. Later releases may add to these.
enum class Reason : std::uint8_t {
    none,              ///< it is stated
    no_commands,       ///< no tone, or only the test tone
    only_normal,       ///< which is also sent without syncs
    tone_lost,         ///< at the end
    hunting,           ///< at the end
    reversing,         ///< small timing steps, as when the source does not answer them
    not_locked,        ///< a large correction is going on at the end
    too_soon,          ///< after the last large correction
    steps_stopped,     ///< though the error or the drift cannot have gone, as when syncs are lost
    no_colour_steps,   ///< with more drift than they can follow: locked in monochrome, or not phased in colour
    syncs_not_steered, ///< colour steps followed a drift that timing steps did not
    marginal,          ///< the source may have strayed outside the limits lately
    time_in_doubt,     ///< locked, but it may have strayed earlier
    no_timing_command, ///< the syncs may be timed by cable
    trimming,          ///< the timing steps are so frequent that they may be trims, and say nothing of the error
    disturbed,         ///< something other than the commands and a steady drift moved the source
    few_steps,         ///< in lock, to show the drift and whether trims took effect
    noise,             ///< or another fault of the line hides what the source obeyed
    mode,              ///< the modes give different figures: see Steering
    not_recorded,      ///< part of the way to lock
    too_long           ///< before lock, for the drift to have been steady
};

constexpr std::string_view name_of(Reason reason) {
    constexpr std::array<std::string_view, 21> names{
        "none",          "no-commands",       "only-normal",   "tone-lost",       "hunting",           "reversing",
        "not-locked",    "too-soon",          "steps-stopped", "no-colour-steps", "syncs-not-steered", "marginal",
        "time-in-doubt", "no-timing-command", "trimming",      "disturbed",       "few-steps",         "noise",
        "mode",          "not-recorded",      "too-long"};
    return names.at(static_cast<std::size_t>(reason));
}

/// The source, as far as the commands that it was sent can show it.
struct SourceReport {
    /// For each figure that may be missing.
    struct Reasons {
        Reason lock = Reason::no_commands;
        Reason starting_error = Reason::no_commands;
        Reason starting_drift = Reason::no_commands;
        Reason drift = Reason::no_commands;
    };

    Corrections total;
    std::optional<Seconds> lock;  ///< from when the source was locked to the end, within 5 s
    std::optional<Seconds> since; ///< without `lock`, the time that its reason refers to
    std::optional<Seconds> last_correction;
    std::optional<Corrections> at_first_lock;
    std::optional<Seconds> starting_error;         ///< worked back from the first lock, within 1% or 1 µs
    std::optional<FrequencyOffset> starting_drift; ///< likewise, within 10% or 10 ppb
    std::optional<Drift> drift;                    ///< in the last minute
    Reasons unknown;
    std::optional<bool> tuned; ///< whether the oscillator obeyed its trims
    bool mobile = false;       ///< the colour steps are those of the variant for moving sources
    bool hunting = false;      ///< at the end
    bool oscillator_at_end_of_range = false;
    bool last_lock_open = false; ///< the last of `locks` was not seen to end
    Episodes locks;
    Episodes hunts;
};

/// A recording may start early or run on by this much. A tone that is missing for longer at either end is a fault.
inline constexpr Seconds longest_run_on = 5_s;

/// The time with no tone at one end of a recording, without any that was not recorded.
struct DeadLine {
    Seconds start;
    Seconds length;
};

/// In rising order of concern.
enum class Status : std::uint8_t { note, good, warning, bad };

constexpr std::string_view name_of(Status status) {
    constexpr std::array<std::string_view, 4> names{"note", "good", "warning", "bad"};
    return names.at(static_cast<std::size_t>(status));
}

/// Something that an engineer should be told. Its figures are in the Report, but for those given here.
struct Finding {
    /// Later releases may add to these.
    enum class Code : std::uint8_t {
        hunted, ///< and stopped: see SourceReport::hunts
        hunting,
        lost_lock,
        locked_throughout,
        locked,
        tone_lost, ///< at `start`, for `length`
        too_soon,  ///< to confirm lock
        not_locked,
        lock_unknown, ///< for another reason: see SourceReport::unknown
        only_normal,
        colour_only, ///< locked, with no timing command
        quiet,       ///< locked, with no step since `start`
        corrections,
        starting_state,
        starting_state_unknown,
        untuned,
        mobile,
        drift,
        drift_unknown, ///< for a reason of its own
        end_of_tuning_range,
        no_audio,
        no_tone,
        late_first_tone, ///< at `start`, after `length` without one
        not_recorded,    ///< see Report::gaps
        dropouts,
        off_frequency_tones,
        hits,
        clipping,
        level_spread, ///< `ratio` is how far `weakest` is below `strongest`
        frequency_offset,
        test_tone,
        signal_to_noise ///< with a `start`, it fell to `ratio` then
    };

    Code code;
    Status status = Status::note;
    std::optional<Seconds> start{};
    Seconds length{};
    Decibels ratio{};
    Command weakest = Command::no_tone;
    Command strongest = Command::no_tone;
};

/// One channel of a recording.
struct Report {
    Seconds duration;             ///< with the gaps
    Status status = Status::good; ///< the worst of the findings
    std::vector<Finding> findings;

    std::array<ToneTotals, tone_count + 1> commands; ///< by index_of(Command)
    ToneTotals all_tones;                            ///< its frequency is the offset from each tone's own
    std::optional<Interval> tone;                    ///< from the start of the first tone to the end of the last
    DeadLine before_tone;
    DeadLine after_tone;
    Episodes gaps; ///< in the recording: see Analyser::skip
    Seconds not_recorded;
    std::optional<Seconds> end_of_fast;
    std::vector<Quality> quality; ///< at most 256, leaving out those with no tone
    FaultLog dropouts;
    FaultLog off_frequency;
    FaultLog hits;
    Seconds clipped_time;
    Seconds first_clipped;
    SourceReport source;
    Mistuning mistuning;

    /// The finding with this code, if there is one.
    [[nodiscard]] const Finding* find(Finding::Code code) const;
};

} // namespace natlock::analysis
