#include "apps/report/analysis/findings.hpp"

#include "apps/report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace natlock::app {
namespace {

constexpr std::size_t most_episodes_told = 4;
/// A source that locks sooner than this was locked when the recording began.
constexpr Seconds start_of_recording = 1_s;

std::string when(Seconds time) {
    return clock_text(time, 1);
}

bool tone_was_lost(const ChannelRecord& record, Seconds duration) {
    return record.tone && duration - record.tone->end > loop::longest_run_on;
}

bool locked_from_start(const ChannelRecord& record, Seconds lock) {
    return lock - record.tone->start < start_of_recording;
}

bool only_test_tone(const ChannelRecord& record) {
    return record.commands[index_of(Command::test)].spans == record.all_tones.spans;
}

std::string drift_text(FrequencyOffset drift) {
    const double parts = abs(drift) / 1_ppb;
    return fmt::format("{:.{}f} ppb {}", parts, parts < 1 ? 2 : parts < 100 ? 1 : 0, drift < 0_ppb ? "slow" : "fast");
}

void tell_locks(const ChannelRecord& record, Seconds duration, std::vector<Finding>& findings) {
    const loop::ReplayResult& replay = record.replay;
    const std::vector<loop::Interval>& locks = replay.locks.listed;
    const std::size_t ended = locks.size() - (replay.lock ? 1 : 0);
    for (std::size_t index = 0; index < std::min(ended, most_episodes_told); ++index) {
        findings.push_back({Status::warning,
                            fmt::format("The source was locked from {}, and lost lock at {}.", when(locks[index].start),
                                        when(locks[index].end)),
                            locks[index].end});
    }
    if (ended > most_episodes_told) {
        findings.push_back({Status::warning,
                            fmt::format("It lost lock {} times in all.", replay.locks.count - (replay.lock ? 1 : 0))});
    }
    if (replay.lock && locked_from_start(record, *replay.lock)) {
        findings.push_back({Status::good, "The source was locked from the first tone to the end."});
    } else if (replay.lock) {
        findings.push_back({Status::good,
                            fmt::format("The source locked at {}, and stayed locked to the end.", when(*replay.lock)),
                            replay.lock});
    } else if (tone_was_lost(record, duration)) {
        findings.push_back(
            {Status::bad,
             fmt::format("The tone was lost at {} and did not return, so the source ran free.", when(record.tone->end)),
             record.tone->end});
    } else if (replay.settled && !replay.hunting) {
        findings.push_back(
            {Status::warning,
             fmt::format(
                 "The source has needed no large correction since {}, but lock must hold for 30 s: record for longer.",
                 when(*replay.settled)),
             replay.settled});
    } else if (!replay.hunting) {
        findings.push_back({Status::warning, "The source was still being corrected at the end, so it had not locked."});
    }
}

void tell_hunts(const loop::ReplayResult& replay, std::vector<Finding>& findings) {
    const std::vector<loop::Interval>& hunts = replay.hunts.listed;
    const std::size_t ended = hunts.size() - (replay.hunting ? 1 : 0);
    for (std::size_t index = 0; index < std::min(ended, most_episodes_told); ++index) {
        const auto [start, end] = hunts[index];
        findings.push_back({Status::warning, fmt::format("The loop hunted from {} to {}.", when(start), when(end)),
                            start, end - start});
    }
    if (ended > most_episodes_told) {
        findings.push_back({Status::warning, fmt::format("It hunted {} times in all.", replay.hunts.count)});
    }
    if (replay.hunting) {
        findings.push_back({Status::bad,
                            fmt::format("The loop is hunting: from {} to the end, its corrections keep reversing. The "
                                        "usual cause is a loop delay of more than 40 ms.",
                                        when(hunts.back().start)),
                            hunts.back().start, 2_s});
    }
}

void tell_corrections(const ChannelRecord& record, std::vector<Finding>& findings) {
    const loop::ReplayResult& replay = record.replay;
    const auto say = [&findings](std::string text) { findings.push_back({Status::note, std::move(text)}); };
    if (record.commands[index_of(Command::normal)].spans == record.all_tones.spans) {
        say("Only Normal was sent. A mixing point that receives no syncs sends it too.");
        return;
    }
    const Seconds timing = replay.total.timing;
    findings.push_back({Status::note,
                        abs(timing) < 1_ns
                            ? "The commands made no net change to the source's timing."
                            : fmt::format("The commands {} the source's timing by {} in all{}.",
                                          timing > 0_s ? "advanced" : "retarded", length_text(abs(timing)),
                                          record.end_of_fast ? "; Fast ended at " + when(*record.end_of_fast) : ""),
                        record.end_of_fast});
    if (const Degrees phase = replay.total.phase; phase != 0_deg) {
        say(fmt::format("They {} its subcarrier by {:.1f}° in all.", phase > 0_deg ? "advanced" : "retarded",
                        abs(phase).value()));
    }
    if (replay.start && !locked_from_start(record, replay.at_first_lock->time)) {
        const auto [error, drift] = *replay.start;
        say(fmt::format("Working back from lock, the source started about {} {}, with its oscillator {:.0f} ppb {}.",
                        length_text(abs(error)), error < 0_s ? "early" : "late", abs(drift) / 1_ppb,
                        drift < 0_ppb ? "slow" : "fast"));
    }
    if (replay.drift && replay.drift->offset == 0_ppb) {
        say(fmt::format("The corrections of the last {:.0f} s imply no drift.", replay.drift->over.value()));
    } else if (replay.drift) {
        say(fmt::format("The corrections of the last {:.0f} s imply an oscillator {}{}.", replay.drift->over.value(),
                        drift_text(replay.drift->offset),
                        replay.lock ? "" : ", unless they were still taking out an error"));
    }
    if (replay.oscillator_at_end_of_range) {
        findings.push_back(
            {Status::warning,
             "An oscillator correction unit that started in the middle of its range is now at the end of it."});
    }
}

std::string headline_of(const ChannelRecord& record, Seconds duration) {
    const std::optional<Seconds>& lock = record.replay.lock;
    if (!record.tone) {
        return "No Natlock tone";
    }
    if (tone_was_lost(record, duration)) {
        return "Tone lost at " + when(record.tone->end);
    }
    if (only_test_tone(record)) {
        return "Test tone only";
    }
    if (lock) {
        return locked_from_start(record, *lock) ? "Locked throughout" : "Locked at " + when(*lock);
    }
    return record.replay.hunting   ? "The loop is hunting"
           : record.replay.settled ? "Too soon to confirm lock"
                                   : "Not locked";
}

} // namespace

std::vector<Finding> source_findings(const ChannelRecord& record, Seconds duration) {
    std::vector<Finding> findings;
    if (!only_test_tone(record)) {
        tell_hunts(record.replay, findings);
        tell_locks(record, duration, findings);
        tell_corrections(record, findings);
    }
    return findings;
}

std::vector<Finding> findings_of(const ChannelRecord& record, Seconds duration) {
    std::vector<Finding> findings = source_findings(record, duration);
    const std::vector<Finding> more = line_findings(record, duration);
    findings.insert(findings.end(), more.begin(), more.end());
    return findings;
}

Conclusion verdict_of(const ChannelRecord& record, Seconds duration) {
    Conclusion verdict{Status::good, headline_of(record, duration), ""};
    for (const Finding& finding : findings_of(record, duration)) {
        verdict.status = std::max(verdict.status, finding.status);
    }
    for (const auto& [log, noun] : {std::pair{&record.dropouts, "dropout"},
                                    {&record.hits, "hit"},
                                    {&record.off_frequency, "off-frequency tone"}}) {
        if (log->count > 0) {
            verdict.detail += (verdict.detail.empty() ? "" : ", ") + counted(log->count, noun);
        }
    }
    if (const std::optional<ToneReading> mean = record.all_tones.mean()) {
        verdict.detail =
            fmt::format("{}; {} dB signal to noise", verdict.detail.empty() ? "No dropouts or hits" : verdict.detail,
                        number_text(mean->signal_to_noise.value(), 0));
    }
    return verdict;
}

Table command_table(const ChannelRecord& record, Seconds duration) {
    Table table{{"Command", "Time", "Share", "Times", "Tone Hz", "Offset Hz", "dBFS", "S/N dB"}};
    for (std::size_t index = 0; index < record.commands.size(); ++index) {
        const auto command = static_cast<Command>(index);
        const ToneTotals& totals = record.commands[index];
        if (totals.spans == 0) {
            continue;
        }
        std::vector<std::string> cells{std::string{name_of(command)}, clock_text(totals.time, 2),
                                       fmt::format("{:.1f}%", 100 * (totals.time / duration)),
                                       std::to_string(totals.spans)};
        if (const std::optional<ToneReading> mean = totals.mean()) {
            cells.insert(cells.end(),
                         {number_text(mean->frequency.value(), 2),
                          number_text((mean->frequency - frequency_of(command)).value(), 2, true),
                          number_text(mean->level.value(), 1), number_text(mean->signal_to_noise.value(), 1)});
        }
        table.rows.push_back({cells});
    }
    return table;
}

std::string description_of(const FileRecord& file) {
    return fmt::format("{} at {} Hz, {}", when(file.duration), file.format.rate.value(),
                       counted(file.format.channels, "channel"));
}

} // namespace natlock::app
