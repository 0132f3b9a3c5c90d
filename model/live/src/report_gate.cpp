#include <natlock/live/datagram.hpp>

namespace natlock::live {

std::optional<PictureReport> ReportGate::admit(std::string_view datagram, std::string_view sender, Seconds now) {
    const std::optional<PictureReport> report = parse_picture_report(datagram);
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
    if (claim && now - claim->last_heard < claim_lapses && (claim->sender != sender || claim->run != report->run)) {
        ++ignored_.rival;
        return {};
    }
    if (claim && claim->run == report->run && report->picture <= claim->picture) {
        ++ignored_.stale;
        return {};
    }
    claim = {std::string{sender}, report->run, report->picture, now};
    return report;
}

} // namespace natlock::live
