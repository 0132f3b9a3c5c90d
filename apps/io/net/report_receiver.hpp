#pragma once

#include "io/net/signed_datagram.hpp"
#include "io/net/udp_socket.hpp"

#include <array>
#include <vector>

namespace natlock::app {

/// The mixing point's side of the datagrams: version 2 with a key, and version 1 without. It has no socket.
/// With a key, a report must repeat a recent challenge of this run. To take over a channel it must repeat one that was
/// issued after the channel fell free, which no report of an earlier run of any source can do.
class ReportReceiver {
public:
    /// Twice the longest loop delay, with room for lost receipts.
    static constexpr Seconds challenge_life = 10_s;
    static constexpr std::int64_t reports_per_receipt = 10;
    static constexpr Seconds advice_interval = 60_s;

    struct Ignored : live::ReportGate::Ignored {
        std::int64_t unauthenticated = 0; ///< a report that is unsigned, or not signed with our key
        std::int64_t replayed = 0;        ///< signed, but its challenge is too old
        std::int64_t unchallenged = 0;    ///< signed, but with no challenge, as a source's first report is
    };

    struct Outcome {
        std::optional<live::PictureReport> report; ///< if it is to be believed
        std::string answer;                        ///< for the sender; empty if there is none
        std::string advice;                        ///< for the user, now and then, if the keys seem to differ
    };

    /// `run` tells this start of the mixing point from any other: draw it at random.
    ReportReceiver(int sources, std::uint64_t run, std::optional<SharedKey> key);

    /// `now` counts from the start of the run.
    Outcome receive(const Datagram& datagram, Seconds now);
    /// For the receipts to a source. `index` counts from 0.
    void set_loop_delay(std::size_t index, std::optional<Seconds> delay) { channels_[index].loop_delay = delay; }
    [[nodiscard]] Ignored ignored() const;

private:
    enum class KeyFault : std::uint8_t { wrong, missing_there, missing_here };

    struct Channel {
        std::optional<std::uint64_t> holder; ///< the run of the last report accepted
        Seconds held_from;
        Seconds last_heard;
        std::int64_t reports = 0;
        std::optional<Seconds> loop_delay;
    };

    Outcome receive_signed(const SignedReport& message, Seconds now);
    /// Counts the report as ignored if it is not.
    bool is_fresh(const SignedReport& message, const Channel& channel, Seconds now);
    Outcome admit(std::string_view plain_datagram, std::string_view sender, Seconds now);
    [[nodiscard]] std::string answer(const live::PictureReport& report, bool accepted, Seconds now) const;
    std::string advice(KeyFault fault, const Address& sender, Seconds now);

    std::uint64_t run_;
    std::optional<SharedKey> key_;
    live::ReportGate gate_;
    std::vector<Channel> channels_;
    Ignored ignored_; ///< before the gate
    std::array<Seconds, 3> next_advice_{};
};

/// What to say before listening at an address: nothing, unless other machines can reach it and there is no key.
std::optional<std::string> listening_warning(const Address& address, bool has_key);

} // namespace natlock::app
