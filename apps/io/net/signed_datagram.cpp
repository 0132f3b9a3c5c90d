#include "io/net/signed_datagram.hpp"

#include "io/audio/bytes.hpp"

namespace natlock::app {
namespace {

constexpr std::size_t version_at = 4;
constexpr char plain_version = 1;
constexpr char signed_version = 2;
constexpr std::size_t plain_report_bytes = 32;
constexpr std::size_t plain_receipt_bytes = 20;
constexpr std::size_t challenge_bytes = 16;
constexpr std::size_t picture_bytes = 4;

std::string network_field(std::uint64_t number, std::size_t width) {
    const std::string bytes = field(number, width);
    return {bytes.rbegin(), bytes.rend()};
}

std::string with_version(std::string_view datagram, char version) {
    std::string bytes{datagram};
    bytes[version_at] = version;
    return bytes;
}

std::string with_challenge(std::string_view plain, const Challenge& challenge) {
    return with_version(plain, signed_version) + network_field(challenge.run, 8) +
           network_field(challenge.issued_ms, 8);
}

Challenge challenge_at(std::string_view bytes, std::size_t offset) {
    return {number_at(bytes, offset, 8, true), number_at(bytes, offset + 8, 8, true)};
}

bool has_signed_form(std::string_view bytes, char kind, std::size_t message_bytes) {
    return bytes.size() == message_bytes + SharedKey::tag_bytes &&
           bytes.starts_with(std::string{"NATL"} + signed_version + kind);
}

} // namespace

std::string to_datagram(const SignedReport& message, const SharedKey& key) {
    return key.sign(with_challenge(live::to_datagram(message.report), message.challenge));
}

std::string to_datagram(const SignedReceipt& message, const SharedKey& key) {
    return key.sign(with_challenge(live::to_datagram(message.receipt), message.challenge) +
                    network_field(message.picture, picture_bytes) + network_field(message.accepted ? 1 : 0, 1));
}

bool resembles_signed_report(std::string_view bytes) {
    return has_signed_form(bytes, 'P', plain_report_bytes + challenge_bytes);
}

std::optional<SignedReport> parse_signed_report(std::string_view bytes, const SharedKey& key) {
    if (!resembles_signed_report(bytes) || !key.verify(bytes)) {
        return std::nullopt;
    }
    const auto report = live::parse_picture_report(with_version(bytes.substr(0, plain_report_bytes), plain_version));
    return report ? std::optional{SignedReport{*report, challenge_at(bytes, plain_report_bytes)}} : std::nullopt;
}

std::optional<SignedReceipt> parse_signed_receipt(std::string_view bytes, const SharedKey& key) {
    constexpr std::size_t picture_at = plain_receipt_bytes + challenge_bytes;
    constexpr std::size_t accepted_at = picture_at + picture_bytes;
    if (!has_signed_form(bytes, 'R', accepted_at + 1) || !key.verify(bytes)) {
        return std::nullopt;
    }
    const auto receipt = live::parse_receipt(with_version(bytes.substr(0, plain_receipt_bytes), plain_version));
    const std::uint64_t accepted = number_at(bytes, accepted_at, 1);
    if (!receipt || accepted > 1) {
        return std::nullopt;
    }
    return SignedReceipt{*receipt, challenge_at(bytes, plain_receipt_bytes),
                         static_cast<std::uint32_t>(number_at(bytes, picture_at, picture_bytes, true)), accepted == 1};
}

} // namespace natlock::app
