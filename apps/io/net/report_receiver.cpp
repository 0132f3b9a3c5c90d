#include "io/net/report_receiver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace natlock::app {

ReportReceiver::ReportReceiver(int sources, std::uint64_t run, std::optional<SharedKey> key)
    : run_{std::max<std::uint64_t>(run, 1)}, key_{std::move(key)}, gate_{sources},
      channels_(static_cast<std::size_t>(sources)) {}

ReportReceiver::Outcome ReportReceiver::receive(const Datagram& datagram, Seconds now) {
    const bool resembles_signed = resembles_signed_report(datagram.bytes);
    if (!key_) {
        Outcome outcome = admit(datagram.bytes, datagram.sender.text(), now);
        outcome.advice = resembles_signed ? advice(KeyFault::missing_here, datagram.sender, now) : "";
        return outcome;
    }
    if (const std::optional<SignedReport> message = parse_signed_report(datagram.bytes, *key_)) {
        return receive_signed(*message, now);
    }
    if (resembles_signed ? key_->verify(datagram.bytes).has_value() : !live::parse_picture_report(datagram.bytes)) {
        ++ignored_.malformed;
        return {};
    }
    ++ignored_.unauthenticated;
    return {{}, {}, advice(resembles_signed ? KeyFault::wrong : KeyFault::missing_there, datagram.sender, now)};
}

ReportReceiver::Outcome ReportReceiver::receive_signed(const SignedReport& message, Seconds now) {
    const auto index = static_cast<std::size_t>(message.report.source - 1);
    if (index < channels_.size() && !is_fresh(message, channels_[index], now)) {
        return {{}, answer(message.report, false, now), {}};
    }
    // The address is not signed, so it is left out: a copy that came first from elsewhere would take the channel.
    return admit(live::to_datagram(message.report), "", now);
}

bool ReportReceiver::is_fresh(const SignedReport& message, const Channel& channel, Seconds now) {
    const Seconds issued = static_cast<double>(message.challenge.issued_ms) * 1_ms;
    const bool takes_over = channel.holder && channel.holder != message.report.run;
    if (message.challenge.run == 0) {
        ++ignored_.unchallenged;
    } else if (message.challenge.run != run_ || now - issued > challenge_life ||
               (takes_over && issued < channel.held_from)) {
        ++ignored_.replayed;
    } else if (takes_over && issued < channel.last_heard + live::ReportGate::claim_lapses) {
        ++ignored_.rival;
    } else {
        return true;
    }
    return false;
}

ReportReceiver::Outcome ReportReceiver::admit(std::string_view plain_datagram, std::string_view sender, Seconds now) {
    const std::optional<live::PictureReport> report = gate_.admit(plain_datagram, sender, now);
    if (!report) {
        return {};
    }
    Channel& channel = channels_[static_cast<std::size_t>(report->source - 1)];
    if (std::exchange(channel.holder, report->run) != report->run) {
        channel.held_from = now;
    }
    channel.last_heard = now;
    return {report, channel.reports++ % reports_per_receipt == 0 ? answer(*report, true, now) : "", {}};
}

std::string ReportReceiver::answer(const live::PictureReport& report, bool accepted, Seconds now) const {
    const Channel& channel = channels_[static_cast<std::size_t>(report.source - 1)];
    const live::Receipt receipt{report.source, report.run, accepted ? channel.loop_delay : std::nullopt};
    const Challenge challenge{run_, static_cast<std::uint64_t>(now / 1_ms)};
    return key_ ? to_datagram(SignedReceipt{receipt, challenge, report.picture, accepted}, *key_)
                : live::to_datagram(receipt);
}

std::string ReportReceiver::advice(KeyFault fault, const Address& sender, Seconds now) {
    constexpr std::array causes{
        "fail authentication: that source probably has the wrong key. Give both ends the same --key-file",
        "are not signed: that source probably has no key. Give it the same --key-file",
        "are signed, but this mixing point has no key. Give it the same --key-file"};
    const auto index = static_cast<std::size_t>(fault);
    if (now < next_advice_[index]) {
        return {};
    }
    next_advice_[index] = now + advice_interval;
    return fmt::format("reports from {} {}", sender.text(), causes[index]);
}

ReportReceiver::Ignored ReportReceiver::ignored() const {
    Ignored all = ignored_;
    all.malformed += gate_.ignored().malformed;
    all.stray += gate_.ignored().stray;
    all.rival += gate_.ignored().rival;
    all.stale += gate_.ignored().stale;
    return all;
}

std::optional<std::string> listening_warning(const Address& address, bool has_key) {
    if (has_key || is_loopback(address)) {
        return std::nullopt;
    }
    return fmt::format("listening at {} with no key: anyone who can reach that port can steer the sources. Give both "
                       "ends the same --key-file",
                       address.text());
}

} // namespace natlock::app
