#include "report/analysis/formats.hpp"

#include "report/analysis/findings.hpp"

#include <natlock/internal/json.hpp>

namespace natlock::app {
namespace {

using analysis::FaultKind;
using Fields = std::vector<Json::Field>;

constexpr int time_decimals = 4;
constexpr int timing_decimals = 10;

/// An array of what `make` gives for each item and the clock.
template <class Items, class Make>
Json list(const Items& items, Make make, const RecordingClock& clock) {
    return Json::array(items, [&](const auto& item) { return make(item, clock); });
}

/// An object that ends with its time of day, if that is known.
Json timed_object(Fields fields, std::optional<Seconds> position, const RecordingClock& clock) {
    if (clock.is_known()) {
        fields.emplace_back("time", position ? Json{clock.iso(*position)} : Json{});
    }
    return Json::object(fields);
}

Json fault_json(const analysis::Fault& fault, const RecordingClock& clock) {
    Fields fields{{"start_s", {fault.start, time_decimals}}, {"duration_s", {fault.duration, time_decimals}}};
    const Json level{fault.level, 1};
    switch (fault.kind) {
    case FaultKind::dropout:
        fields.insert(fields.end(), {{"level_dbfs", level}, {"ridden_through", fault.ridden_through}});
        break;
    case FaultKind::off_frequency:
        fields.insert(
            fields.end(),
            {{"frequency_hz", {fault.frequency, 1}}, {"level_dbfs", level}, {"ridden_through", fault.ridden_through}});
        break;
    case FaultKind::click:
        fields.insert(fields.end(), {{"kind", "click"}, {"level_dbfs", level}});
        break;
    case FaultKind::phase_hit:
    case FaultKind::gain_hit:
        fields.insert(fields.end(), {{"kind", fault.kind == FaultKind::phase_hit ? "phase" : "gain"},
                                     {"phase_deg", {fault.phase, 0}},
                                     {"gain_db", {fault.gain, 1}}});
    }
    return timed_object(fields, fault.start, clock);
}

Json interval_json(const analysis::Interval& interval, const RecordingClock& clock) {
    return timed_object({{"start_s", {interval.start, 2}}, {"duration_s", {interval.end - interval.start, 2}}},
                        interval.start, clock);
}

Json gap_json(const analysis::Interval& gap, const RecordingClock& clock) {
    return timed_object({{"start_s", {gap.start, time_decimals}}, {"duration_s", {gap.end - gap.start, time_decimals}}},
                        gap.start, clock);
}

Json finding_json(const Remark& finding, const RecordingClock& clock) {
    return timed_object({{"status", name_of(finding.status)}, {"time_s", {finding.start, 3}}, {"text", finding.text}},
                        finding.start, clock);
}

Json commands_json(const ChannelRecord& record) {
    std::vector<Json> rows;
    for (const analysis::ToneTotals& totals : record.commands) {
        const std::optional<ToneReading> mean = totals.mean();
        rows.push_back(Json::object({{"command", name_of(static_cast<Command>(rows.size()))},
                                     {"time_s", {totals.time, time_decimals}},
                                     {"count", totals.spans},
                                     {"frequency_hz", mean ? Json{mean->frequency, 3} : Json{}},
                                     {"level_dbfs", mean ? Json{mean->level, 2} : Json{}},
                                     {"snr_db", mean ? Json{mean->signal_to_noise, 1} : Json{}}}));
    }
    return rows;
}

Json quality_json(const analysis::Quality& quality, const RecordingClock& clock) {
    return timed_object(
        {{"start_s", quality.start}, {"level_dbfs", {quality.level, 2}}, {"snr_db", {quality.signal_to_noise, 1}}},
        quality.start, clock);
}

Json reasons_json(const analysis::SourceReport::Reasons& reasons) {
    const auto name = [](analysis::Reason reason) {
        return reason == analysis::Reason::none ? Json{} : Json{name_of(reason)};
    };
    return Json::object({{"lock_s", name(reasons.lock)},
                         {"drift_ppb", name(reasons.drift)},
                         {"starting_error_s", name(reasons.starting_error)},
                         {"starting_drift_ppb", name(reasons.starting_drift)}});
}

Json channel_json(const ChannelRecord& record, const RecordingClock& clock) {
    const analysis::SourceReport& source = record.source;
    const std::optional<ToneReading> mean = record.all_tones.mean();
    return Json::object({
        {"channel", record.channel},
        {"status", name_of(record.status)},
        {"timing_corrected_s", record.tone ? Json{source.total.timing, timing_decimals} : Json{}},
        {"drift_ppb", source.drift ? Json{source.drift->offset / 1_ppb, 3} : Json{}},
        {"lock_s", {source.lock, 2}},
        {"hunting", source.hunting},
        {"phase_corrected_deg", record.tone ? Json{source.total.phase, 1} : Json{}},
        {"oscillator_corrected_ppb", record.tone ? Json{source.total.oscillator / 1_ppb, 2} : Json{}},
        {"starting_error_s", {source.starting_error, timing_decimals}},
        {"starting_drift_ppb", source.starting_drift ? Json{*source.starting_drift / 1_ppb, 1} : Json{}},
        {"why_unknown", reasons_json(source.unknown)},
        {"oscillator_tuned", source.tuned ? Json{*source.tuned} : Json{}},
        {"mobile", source.mobile},
        {"level_dbfs", mean ? Json{mean->level, 2} : Json{}},
        {"snr_db", mean ? Json{mean->signal_to_noise, 1} : Json{}},
        {"clipped_s", {record.clipped_time, 3}},
        {"dropout_count", record.dropouts.count},
        {"dropouts", list(record.dropouts.listed, fault_json, clock)},
        {"hit_count", record.hits.count},
        {"hits", list(record.hits.listed, fault_json, clock)},
        {"off_frequency_count", record.off_frequency.count},
        {"off_frequency", list(record.off_frequency.listed, fault_json, clock)},
        {"not_recorded", list(record.gaps.listed, gap_json, clock)},
        {"locks", list(source.locks.listed, interval_json, clock)},
        {"hunts", list(source.hunts.listed, interval_json, clock)},
        {"commands", commands_json(record)},
        {"findings", list(findings_of(record, clock), finding_json, clock)},
        {"over_time", list(record.quality, quality_json, clock)},
    });
}

} // namespace

std::string analysis_json(const FileRecord& file) {
    const RecordingClock clock{file.start_time, file.speed};
    Fields fields{
        {"file", file.path}, {"duration_s", {file.duration, 6}}, {"rate_hz", std::llround(file.format.rate.value())}};
    if (clock.is_known()) {
        fields.emplace_back("start_time", clock.iso(0_s));
    }
    if (!file.joined.empty()) {
        fields.emplace_back("files", Json::array(file.joined, [](const std::string& path) { return path; }));
    }
    fields.emplace_back("speed", file.speed);
    fields.emplace_back("warnings", Json::array(file.warnings, [](const std::string& text) { return text; }));
    fields.emplace_back("channels", list(file.channels, channel_json, clock));
    return Json::object(fields).line();
}

} // namespace natlock::app
