#include "apps/report/analysis/findings.hpp"

#include "apps/report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace natlock::app {
namespace {

using survey::Fault;
using survey::FaultKind;

constexpr std::size_t most_faults_told = 5;
/// The coder's tones are within ±2 dB of one another, and within 1 Hz of their frequencies.
constexpr Decibels greatest_level_spread = 4_dB;
constexpr Hertz greatest_offset = 1_Hz;
constexpr Decibels poor_signal_to_noise = 10_dB;
constexpr Decibels notable_fall = 10_dB;
/// Above this, noise is too far down for a change in it to matter.
constexpr Decibels ample_signal_to_noise = 30_dB;

std::string fault_length(Seconds length) {
    return length_text(1_ms * std::max(std::round(length / 1_ms), 1.0));
}

std::string sentence_for(const Fault& fault, Dbfs usual_level) {
    const std::string start = clock_text(fault.start);
    const std::string level = number_text(fault.level.value(), 0);
    switch (fault.kind) {
    case FaultKind::dropout:
        return fmt::format("The tone dropped out at {} for {}{}.", start, fault_length(fault.duration),
                           fault.ridden_through ? ", too briefly for the decoder to lose it"
                           : above(usual_level, fault.level) < notable_fall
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

void tell_faults(const FaultLog& log, std::string_view noun, Dbfs usual_level, std::vector<Finding>& findings) {
    const bool many = log.listed.size() > most_faults_told;
    for (const Fault& fault : std::span{log.listed}.first(many ? most_faults_told - 2 : log.listed.size())) {
        findings.push_back({Status::warning, sentence_for(fault, usual_level), fault.start, fault.duration});
    }
    if (many) {
        findings.push_back({Status::warning,
                            fmt::format("There were {} in all, lasting {} together; the longest was {} at {}.",
                                        counted(log.count, noun), fault_length(log.total),
                                        fault_length(log.longest.duration), clock_text(log.longest.start)),
                            log.longest.start, log.longest.duration});
    }
}

void tell_noise(const QualityLog& log, const ToneReading& mean, std::vector<Finding>& findings) {
    Finding finding{mean.signal_to_noise < poor_signal_to_noise ? Status::warning : Status::note,
                    fmt::format("The tones arrived at {} dBFS with {} dB signal to noise.",
                                number_text(mean.level.value(), 1), number_text(mean.signal_to_noise.value(), 0))};
    Decibels worst = std::min(mean.signal_to_noise - notable_fall, ample_signal_to_noise);
    for (std::size_t index = 0; index < log.slots.size(); ++index) {
        const QualityLog::Slot& slot = log.slots[index];
        if (slot.readings > 0 && slot.signal_to_noise_sum / static_cast<double>(slot.readings) < worst) {
            worst = slot.signal_to_noise_sum / static_cast<double>(slot.readings);
            finding.start = log.slot_length * static_cast<double>(index);
            finding.length = log.slot_length;
        }
    }
    if (finding.start) {
        finding.status = worst < poor_signal_to_noise ? Status::warning : finding.status;
        finding.text +=
            fmt::format(" It fell to {} dB around {}.", number_text(worst.value(), 0), clock_text(*finding.start, 0));
    }
    findings.push_back(finding);
}

void tell_tones(const ChannelRecord& record, const ToneReading& mean, std::vector<Finding>& findings) {
    std::vector<std::pair<Dbfs, Command>> levels;
    for (const Command tone : all_tones) {
        if (const std::optional<ToneReading> reading = record.commands[index_of(tone)].mean()) {
            levels.emplace_back(reading->level, tone);
        }
    }
    const auto [weakest, strongest] = std::minmax_element(levels.begin(), levels.end());
    if (const Decibels spread = above(strongest->first, weakest->first); spread > greatest_level_spread) {
        findings.push_back(
            {Status::warning, fmt::format("The {} tone is {:.1f} dB weaker than {}; the tones should be within ±2 dB. "
                                          "Line the circuit up with natlock lineup.",
                                          name_of(weakest->second), spread.value(), name_of(strongest->second))});
    }
    if (abs(mean.frequency) > greatest_offset) {
        findings.push_back(
            {Status::warning, fmt::format("The tones are {:.1f} Hz {}, where a coder is within 1 Hz: the line shifts "
                                          "them, or a sample rate is wrong.",
                                          abs(mean.frequency).value(), mean.frequency < 0_Hz ? "low" : "high")});
    }
    if (const Seconds test = record.commands[index_of(Command::test)].time; test > 0_s) {
        findings.push_back({Status::note, fmt::format("The test tone was on the line for {}, and moves nothing.",
                                                      fault_length(test))});
    }
}

} // namespace

std::vector<Finding> line_findings(const ChannelRecord& record, Seconds duration) {
    std::vector<Finding> findings;
    const std::optional<ToneReading> mean = record.all_tones.mean();
    if (!record.tone) {
        findings.push_back({Status::bad, duration == 0_s
                                             ? "The recording holds no audio."
                                             : "None of the eight tones was found. Check the channel and the sample "
                                               "rate, or lower --threshold if the line is weak."});
    } else if (record.tone->start >= 1_s) {
        findings.push_back({Status::note, fmt::format("The first tone came at {}.", clock_text(record.tone->start)),
                            record.tone->start});
    }
    const Dbfs usual_level = mean ? mean->level : line_up_level;
    tell_faults(record.dropouts, "dropout", usual_level, findings);
    tell_faults(record.off_frequency, "off-frequency tone", usual_level, findings);
    tell_faults(record.hits, "hit", usual_level, findings);
    if (record.clipped_time > 0_s) {
        findings.push_back(
            {Status::warning,
             fmt::format(
                 "The recording reached full scale at {}, and for about {} in all. If that is often, lower the gain.",
                 clock_text(record.first_clipped), fault_length(record.clipped_time)),
             record.first_clipped});
    }
    if (mean) {
        tell_tones(record, *mean, findings);
        tell_noise(record.quality, *mean, findings);
    }
    return findings;
}

} // namespace natlock::app
