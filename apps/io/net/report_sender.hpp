#pragma once

#include "io/net/signed_datagram.hpp"

namespace natlock::app {

/// A source's side of the datagrams: version 2 with a key, and version 1 without. It has no socket.
class ReportSender {
public:
    /// Counted only with a key.
    struct Ignored {
        std::int64_t unauthenticated = 0; ///< not a receipt signed with our key
        std::int64_t replayed = 0;        ///< for another run, or for a picture no later than the last answered
    };

    ReportSender(std::uint64_t run, std::optional<SharedKey> key) : run_{run}, key_{std::move(key)} {}

    [[nodiscard]] std::string datagram_for(const live::PictureReport& report) const;
    /// Gives a receipt for this run that can be believed, and that answers an accepted report.
    std::optional<live::Receipt> receive(std::string_view datagram);

    [[nodiscard]] const Ignored& ignored() const { return ignored_; }
    /// Whether a mixing point has shown that it has our key.
    [[nodiscard]] bool key_is_proven() const { return challenge_.run != 0; }

private:
    std::uint64_t run_;
    std::optional<SharedKey> key_;
    Challenge challenge_;
    std::uint32_t answered_picture_ = 0;
    Ignored ignored_;
};

} // namespace natlock::app
