#pragma once

// What the sound systems have in common.

#include "io/card/card_exchange.hpp"
#include "io/card/card_list.hpp"
#include "io/errors.hpp"

#include <memory>
#include <optional>

namespace natlock::app {

/// The card, or its server, is not there.
struct CardAbsent : Failure {
    explicit CardAbsent(const std::string& name)
        : Failure{"'" + name + "' is not there: plug it in, or start its sound server"} {}
};

/// Whether a rate counts as a card's if the sound system converts it.
enum class Resampling : std::uint8_t { refused, allowed };

/// How soon the samples must get through.
enum class Urgency : std::uint8_t { none, in_loop };

/// One direction of a stream.
struct StreamSide {
    CardInfo card;
    int channels = 0; ///< 0 if this direction is not used
};

struct StreamPlan {
    std::string client; ///< the name that a JACK server shows
    StreamSide input;
    StreamSide output;
    Hertz rate;
    std::optional<int> buffer_frames;
    Urgency urgency = Urgency::none;

    [[nodiscard]] const CardInfo& card() const { return input.channels != 0 ? input.card : output.card; }
};

/// A running stream, which calls a CardExchange. Opening and closing it can hang when a card or a server has gone.
class CardStream {
public:
    CardStream() = default;
    CardStream(const CardStream&) = delete;
    CardStream& operator=(const CardStream&) = delete;
    virtual ~CardStream() = default;

    /// Whether the sound system knows that the stream has ended. It does not always find out. This cannot hang.
    [[nodiscard]] virtual bool ended() const = 0;
    /// The time that a sample takes to reach the output.
    [[nodiscard]] virtual Seconds output_latency() const = 0;
};

} // namespace natlock::app
