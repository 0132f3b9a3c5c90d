#pragma once

// Version 2 of the datagrams: those of version 1, with proof of who sent them and when. docs/reference/live.md gives
// their layout.

#include "io/net/shared_key.hpp"

#include <natlock/live/datagram.hpp>

namespace natlock::app {

/// The mixing point puts one in each receipt, and a source repeats the latest in its reports. A report cannot have
/// been made before its challenge was, so the two machines need no common clock.
struct Challenge {
    std::uint64_t run = 0;       ///< of the mixing point; 0 while a source has had no challenge
    std::uint64_t issued_ms = 0; ///< from the start of that run
};

struct SignedReport {
    live::PictureReport report;
    Challenge challenge;
};

struct SignedReceipt {
    live::Receipt receipt;
    Challenge challenge;
    std::uint32_t picture = 0; ///< of the report that it answers
    bool accepted = false;     ///< if not, it only brings the challenge
};

std::string to_datagram(const SignedReport& message, const SharedKey& key);
std::string to_datagram(const SignedReceipt& message, const SharedKey& key);

/// Nothing, unless the bytes are one whole datagram of this kind, signed with this key, with every field in range.
std::optional<SignedReport> parse_signed_report(std::string_view bytes, const SharedKey& key);
std::optional<SignedReceipt> parse_signed_receipt(std::string_view bytes, const SharedKey& key);

/// Whether the bytes have the start and the length of a signed report, whatever its key.
bool resembles_signed_report(std::string_view bytes);

} // namespace natlock::app
