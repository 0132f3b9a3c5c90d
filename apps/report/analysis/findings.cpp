#include "report/analysis/findings.hpp"

#include "report/analysis/source_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

using analysis::Fault;
using analysis::FaultKind;
using Code = analysis::Finding::Code;

constexpr std::size_t most_episodes_told = 4;
constexpr std::size_t most_faults_told = 5;
/// What is left in a dropout is mentioned if it is within this of the tones.
constexpr Decibels notable_sound = 10_dB;

std::string sentence_for(const Fault& fault, Dbfs usual_level, const RecordingClock& when) {
    const std::string start = when(fault.start, 3);
    const std::string level = number_text(fault.level.value(), 0);
    switch (fault.kind) {
    case FaultKind::dropout:
        return fmt::format("The tone dropped out at {} for {}{}.", start, fault_length(fault.duration),
                           fault.ridden_through ? ", too briefly for the decoder to lose it"
                           : above(usual_level, fault.level) < notable_sound
                               ? fmt::format(", while noise or other sound was on the line at {} dBFS", level)
                               : "");
    case FaultKind::off_frequency:
        return fmt::format("An off-frequency tone of {:.1f} Hz at {} dBFS came at {} for {}; the decoder {}.",
                           fault.frequency.value(), level, start, fault_length(fault.duration),
                           fault.ridden_through ? "still accepted it" : "ignored it");
    case FaultKind::phase_hit:
        return fmt::format("A phase hit of {}° came at {}.", number_text(fault.phase.value(), 0, true), start);
    case FaultKind::gain_hit:
        return fmt::format("A gain hit of {} dB came at {}.", number_text(fault.gain.value(), 1, true), start);
    case FaultKind::click:
        break;
    }
    return fmt::format("A click or burst of noise came at {}, reaching {} dBFS.", start, level);
}

void tell_faults(const analysis::FaultLog& log, std::string_view noun, const ChannelRecord& record,
                 const RecordingClock& when, std::vector<Remark>& findings) {
    const Dbfs usual_level = record.all_tones.mean() ? record.all_tones.mean()->level : line_up_level;
    const bool many = log.listed.size() > most_faults_told;
    for (const Fault& fault : std::span{log.listed}.first(many ? most_faults_told - 2 : log.listed.size())) {
        const bool told_as_late_first_tone = fault.kind == FaultKind::dropout && record.tone &&
                                             fault.start + fault.duration <= record.tone->start + 1_ms;
        if (!told_as_late_first_tone) {
            findings.push_back({Status::warning, sentence_for(fault, usual_level, when), fault.start, fault.duration});
        }
    }
    if (many) {
        findings.push_back({Status::warning,
                            fmt::format("There were {} in all, lasting {} together; the longest was {} at {}. "
                                        "--format csv lists each one.",
                                        counted(log.count, noun), fault_length(log.total),
                                        fault_length(log.longest.duration), when(log.longest.start, 3)),
                            log.longest.start, log.longest.duration});
    }
}

void tell_lost_locks(const analysis::SourceReport& source, const RecordingClock& when, std::vector<Remark>& findings) {
    const std::size_t ended = source.locks.listed.size() - (source.last_lock_open ? 1 : 0);
    for (const auto [start, end] : std::span{source.locks.listed}.first(std::min(ended, most_episodes_told))) {
        findings.push_back({Status::warning,
                            fmt::format("The source was locked from {}, and lost lock at {}.", when(start), when(end)),
                            end});
    }
    if (ended > most_episodes_told) {
        findings.push_back({Status::warning, fmt::format("It lost lock {} times in all.",
                                                         source.locks.count - (source.last_lock_open ? 1 : 0))});
    }
}

void tell_hunts(const analysis::SourceReport& source, const RecordingClock& when, std::vector<Remark>& findings) {
    const std::size_t ended = source.hunts.listed.size() - (source.hunting ? 1 : 0);
    for (const auto [start, end] : std::span{source.hunts.listed}.first(std::min(ended, most_episodes_told))) {
        findings.push_back({Status::warning, fmt::format("The loop hunted from {} to {}.", when(start), when(end)),
                            start, end - start});
    }
    if (ended > most_episodes_told) {
        findings.push_back({Status::warning, fmt::format("It hunted {} times in all.", source.hunts.count)});
    }
}

void tell_gaps(const ChannelRecord& record, const RecordingClock& when, std::vector<Remark>& findings) {
    const std::span gaps{record.gaps.listed};
    for (const auto [start, end] : gaps.first(std::min(gaps.size(), most_episodes_told))) {
        findings.push_back(
            {Status::note,
             fmt::format("Nothing was recorded from {} for {}, so the line and the source are unknown then.",
                         when(start, 3), fault_length(end - start)),
             start, end - start});
    }
    if (gaps.size() > most_episodes_told) {
        findings.push_back(
            {Status::note, fmt::format("The recording has {} in all, lasting {} together.",
                                       counted(record.gaps.count, "gap"), fault_length(record.not_recorded))});
    }
}

void tell_corrections(const ChannelRecord& record, const RecordingClock& when, std::vector<Remark>& findings) {
    const Seconds timing = record.source.total.timing;
    findings.push_back({Status::note,
                        abs(timing) < 1_ns
                            ? "The commands made no net change to the source's timing."
                            : fmt::format("The commands {} the source's timing by {} in all{}.",
                                          timing > 0_s ? "advanced" : "retarded", length_text(abs(timing)),
                                          record.end_of_fast ? "; Fast ended at " + when(*record.end_of_fast) : ""),
                        record.end_of_fast});
    if (const Degrees phase = record.source.total.phase; phase != 0_deg) {
        findings.push_back({Status::note, fmt::format("They {} its subcarrier by {:.1f}° in all.",
                                                      phase > 0_deg ? "advanced" : "retarded", abs(phase).value())});
    }
}

/// For a finding that takes just one.
std::string sentence_for(const analysis::Finding& finding, const ChannelRecord& record, const RecordingClock& when) {
    const analysis::SourceReport& source = record.source;
    const Seconds start = finding.start.value_or(0_s);
    const ToneReading mean = record.all_tones.mean().value_or(ToneReading{});
    const std::string_view but_for_gaps = record.gaps.count > 0 ? ", as far as it was recorded" : "";
    switch (finding.code) {
    case Code::hunting:
        return fmt::format("The loop is hunting: from {} to the end, its corrections keep reversing. The usual cause "
                           "is a loop delay of more than 40 ms.",
                           when(start));
    case Code::locked_throughout:
        return fmt::format("The source was locked from the first tone to the end{}.", but_for_gaps);
    case Code::locked:
        return fmt::format("The source locked at {}, and stayed locked to the end{}.", when(start), but_for_gaps);
    case Code::tone_lost:
        return fmt::format(
            "The tone was lost at {} and did not return in the {} that remained, so the source ran free.", when(start),
            fault_length(finding.length));
    case Code::too_soon:
    case Code::not_locked:
    case Code::lock_unknown:
    case Code::only_normal:
        return no_lock_sentence(source, when);
    case Code::colour_only:
        return "No timing command was sent. If the syncs are timed by cable, the lock is of the subcarrier alone.";
    case Code::quiet:
        return fmt::format(
            "No step has been needed since {}. A mixing point that lost its syncs then would look the same.",
            when(start));
    case Code::starting_state:
        return start_sentence(source);
    case Code::starting_state_unknown:
        return no_start_sentence(source);
    case Code::untuned:
        return "The oscillator did not answer its trims, as with a rubidium standard or a common clock.";
    case Code::mobile:
        return "The colour commands change once a field, so they are counted as the mobile variant's steps of 3°.";
    case Code::drift_unknown:
        return no_drift_sentence(source);
    case Code::drift:
        return fmt::format("The corrections of the last {:.0f} s imply {}.", source.drift->over.value(),
                           source.drift->offset == 0_ppb
                               ? "no drift"
                               : "an oscillator " + oscillator_text(source.drift->offset) +
                                     (source.last_lock_open ? "" : ", unless they were still taking out an error"));
    case Code::end_of_tuning_range:
        return "An oscillator correction unit that started in the middle of its range is now at the end of it.";
    case Code::no_audio:
        return "The recording holds no audio.";
    case Code::no_tone:
        return "None of the eight tones was found. Check the channel and the sample rate, or lower --threshold if the "
               "line is weak.";
    case Code::late_first_tone:
        return finding.status == Status::note
                   ? fmt::format("The first tone came at {}.", when(start, 3))
                   : fmt::format("The recording opens with {} of no tone: the first came at {}.",
                                 fault_length(finding.length), when(start, 3));
    case Code::clipping:
        return fmt::format(
            "The recording reached full scale at {}, and for about {} in all. If that is often, lower the gain.",
            when(start, 3), fault_length(record.clipped_time));
    case Code::level_spread:
        return fmt::format("The {} tone is {:.1f} dB weaker than {}; the tones should be within ±2 dB. Line the "
                           "circuit up with natlock lineup.",
                           name_of(finding.weakest), finding.ratio.value(), name_of(finding.strongest));
    case Code::frequency_offset:
        return fmt::format("The tones are {:.1f} Hz {}, where a coder is within 1 Hz: the line shifts them, or a "
                           "sample rate is wrong.",
                           abs(mean.frequency).value(), mean.frequency < 0_Hz ? "low" : "high");
    case Code::test_tone:
        return fmt::format("The test tone was on the line for {}, and moves nothing.",
                           fault_length(record.commands[index_of(Command::test)].time));
    default:
        return fmt::format("The tones arrived at {} dBFS with {} dB signal to noise.",
                           number_text(mean.level.value(), 1), number_text(mean.signal_to_noise.value(), 0)) +
               (finding.start
                    ? fmt::format(" It fell to {} dB around {}.", number_text(finding.ratio.value(), 0), when(start, 0))
                    : "");
    }
}

std::string headline_of(const ChannelRecord& record, const RecordingClock& when) {
    if (!record.tone) {
        return "No Natlock tone";
    }
    if (record.find(Code::tone_lost) != nullptr) {
        return "Tone lost at " + when.brief(record.after_tone.start);
    }
    const bool all_heard = record.gaps.count == 0 && record.before_tone.length <= analysis::longest_run_on;
    return record.find(Code::locked_throughout) != nullptr
               ? (all_heard ? "Locked throughout" : "Locked wherever the tone was recorded")
           : record.find(Code::locked) != nullptr ? "Locked at " + when.brief(*record.source.lock)
                                                  : no_lock_headline(record.source, when);
}

} // namespace

std::string fault_length(Seconds length) {
    return length_text(1_ms * std::max(std::round(length / 1_ms), 1.0));
}

std::vector<Remark> findings_of(const ChannelRecord& record, const RecordingClock& when) {
    std::vector<Remark> findings;
    for (const analysis::Finding& finding : record.findings) {
        switch (finding.code) {
        case Code::hunted:
            tell_hunts(record.source, when, findings);
            break;
        case Code::lost_lock:
            tell_lost_locks(record.source, when, findings);
            break;
        case Code::corrections:
            tell_corrections(record, when, findings);
            break;
        case Code::not_recorded:
            tell_gaps(record, when, findings);
            break;
        case Code::dropouts:
            tell_faults(record.dropouts, "dropout", record, when, findings);
            break;
        case Code::off_frequency_tones:
            tell_faults(record.off_frequency, "off-frequency tone", record, when, findings);
            break;
        case Code::hits:
            tell_faults(record.hits, "hit", record, when, findings);
            break;
        case Code::late_first_tone:
            findings.push_back({finding.status, sentence_for(finding, record, when), finding.start});
            break;
        default:
            findings.push_back({finding.status, sentence_for(finding, record, when), finding.start, finding.length});
        }
    }
    return findings;
}

Conclusion verdict_of(const ChannelRecord& record, const RecordingClock& when) {
    Conclusion verdict{record.status, headline_of(record, when), ""};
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

Table command_table(const ChannelRecord& record) {
    Table table{{"Command", "Time", "Share", "Times", "Tone Hz", "Offset Hz", "dBFS", "S/N dB"}};
    for (std::size_t index = 0; index < record.commands.size(); ++index) {
        const auto command = static_cast<Command>(index);
        const analysis::ToneTotals& totals = record.commands[index];
        if (totals.spans == 0) {
            continue;
        }
        std::vector<std::string> cells{
            std::string{name_of(command)}, clock_text(totals.time, 2),
            fmt::format("{:.1f}%", 100 * (totals.time / (record.duration - record.not_recorded))),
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
    return fmt::format("{} at {} Hz, {}{}{}", clock_text(file.duration, 1), file.format.rate.value(),
                       counted(file.format.channels, "channel"),
                       file.speed == 1 ? "" : fmt::format(", speed {}", file.speed),
                       file.start_time ? ", from " + RecordingClock{file.start_time, file.speed}.dated(0_s) : "");
}

} // namespace natlock::app
