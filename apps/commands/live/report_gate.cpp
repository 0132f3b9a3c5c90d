#include "apps/commands/live/report_gate.hpp"

namespace natlock::app {

std::optional<PictureReport> ReportGate::admit(const Datagram& datagram, Seconds now) {
    const std::optional<PictureReport> report = parse_picture_report(datagram.bytes);
    if (!report) {
        ++ignored_.malformed;
        return {};
    }
    const auto channel = static_cast<std::size_t>(report->source - 1);
    if (channel >= claims_.size()) {
        ++ignored_.stray;
        return {};
    }
    std::optional<Claim>& claim = claims_[channel];
    if (claim && now - claim->last_heard < claim_lapses &&
        (claim->sender != datagram.sender || claim->run != report->run)) {
        ++ignored_.rival;
        return {};
    }
    if (claim && claim->run == report->run && report->picture <= claim->picture) {
        ++ignored_.stale;
        return {};
    }
    claim = {datagram.sender, report->run, report->picture, now};
    return report;
}

} // namespace natlock::app
