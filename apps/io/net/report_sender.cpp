#include "io/net/report_sender.hpp"

namespace natlock::app {

std::string ReportSender::datagram_for(const live::PictureReport& report) const {
    return key_ ? to_datagram(SignedReport{report, challenge_}, *key_) : live::to_datagram(report);
}

std::optional<live::Receipt> ReportSender::receive(std::string_view datagram) {
    if (!key_) {
        const std::optional<live::Receipt> receipt = live::parse_receipt(datagram);
        return receipt && receipt->run == run_ ? receipt : std::nullopt;
    }
    const std::optional<SignedReceipt> message = parse_signed_receipt(datagram, *key_);
    if (!message) {
        ++ignored_.unauthenticated;
        return std::nullopt;
    }
    // An earlier run of the mixing point answered earlier pictures.
    if (message->receipt.run != run_ || message->picture <= answered_picture_) {
        ++ignored_.replayed;
        return std::nullopt;
    }
    answered_picture_ = message->picture;
    challenge_ = message->challenge;
    return message->accepted ? std::optional{message->receipt} : std::nullopt;
}

} // namespace natlock::app
