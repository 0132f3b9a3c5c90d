#include "report/analysis/formats.hpp"

#include "report/analysis/findings.hpp"

#include <natlock/internal/json.hpp>

namespace natlock::app {
namespace {

using analysis::FaultKind;
using Fields = std::vector<Json::Field>;

constexpr int time_decimals = 4;
constexpr int timing_decimals = 10;

template <class Items, class Make>
Json list(const Items& items, Make make) {
    std::vector<Json> made;
    made.reserve(items.size());
    for (const auto& item : items) {
        made.push_back(make(item));
    }
    return made;
}

Json fault_json(const analysis::Fault& fault) {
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
    return Json::object(fields);
}

Json interval_json(const analysis::Interval& interval) {
    return Json::object({{"start_s", {interval.start, 2}}, {"duration_s", {interval.end - interval.start, 2}}});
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

Json quality_json(const analysis::Quality& quality) {
    return Json::object(
        {{"start_s", quality.start}, {"level_dbfs", {quality.level, 2}}, {"snr_db", {quality.signal_to_noise, 1}}});
}

Json channel_json(const ChannelRecord& record) {
    const analysis::SourceReport& source = record.source;
    const std::optional<ToneReading> mean = record.all_tones.mean();
    const auto finding_json = [](const Remark& finding) {
        return Json::object(
            {{"status", name_of(finding.status)}, {"time_s", {finding.start, 3}}, {"text", finding.text}});
    };
    return Json::object({
        {"channel", record.channel},
        {"status", name_of(record.status)},
        {"timing_corrected_s", record.tone ? Json{source.total.timing, timing_decimals} : Json{}},
        {"drift_ppb", source.drift ? Json{source.drift->offset / 1_ppb, 3} : Json{}},
        {"lock_s", {source.lock, 2}},
        {"hunting", source.hunting},
        {"phase_corrected_deg", record.tone ? Json{source.total.phase, 1} : Json{}},
        {"oscillator_corrected_ppb", record.tone ? Json{source.total.oscillator / 1_ppb, 2} : Json{}},
        {"starting_error_s", source.start ? Json{source.start->timing_error, timing_decimals} : Json{}},
        {"starting_drift_ppb", source.start ? Json{source.start->drift / 1_ppb, 1} : Json{}},
        {"level_dbfs", mean ? Json{mean->level, 2} : Json{}},
        {"snr_db", mean ? Json{mean->signal_to_noise, 1} : Json{}},
        {"clipped_s", {record.clipped_time, 3}},
        {"dropout_count", record.dropouts.count},
        {"dropouts", list(record.dropouts.listed, fault_json)},
        {"hit_count", record.hits.count},
        {"hits", list(record.hits.listed, fault_json)},
        {"off_frequency_count", record.off_frequency.count},
        {"off_frequency", list(record.off_frequency.listed, fault_json)},
        {"locks", list(source.locks.listed, interval_json)},
        {"hunts", list(source.hunts.listed, interval_json)},
        {"commands", commands_json(record)},
        {"findings", list(findings_of(record), finding_json)},
        {"over_time", list(record.quality, quality_json)},
    });
}

} // namespace

std::string analysis_json(const FileRecord& file) {
    return Json::object({{"file", file.path},
                         {"duration_s", {file.duration, 6}},
                         {"rate_hz", std::llround(file.format.rate.value())},
                         {"channels", list(file.channels, channel_json)}})
        .line();
}

} // namespace natlock::app
