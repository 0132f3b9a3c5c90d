#pragma once

#include "io/card/card_route.hpp"

#include <future>

namespace natlock::app {

/// A stream, and the exchange that it calls.
struct CardConnection {
    std::shared_ptr<CardExchange> exchange;
    std::unique_ptr<CardStream> stream;
};

/// A sound server fills its buffers at once, and may then take seconds to wake an idle card.
inline constexpr Seconds card_starting_time = 5_s;
/// How long the closing of a stream that has stopped is waited for.
inline constexpr Seconds lost_stream_patience = 1_s;

/// Tries again and again, on a thread of its own, to open a card that has gone.
class CardSearch {
public:
    /// Closes `lost` first. `make_exchange` runs on that thread.
    CardSearch(std::shared_ptr<const CardRoute> route, std::unique_ptr<CardStream> lost,
               std::function<std::shared_ptr<CardExchange>()> make_exchange);
    CardSearch(const CardSearch&) = delete;
    CardSearch& operator=(const CardSearch&) = delete;
    ~CardSearch();

    /// Waits this long at most. Gives the connection once, when the card has called its exchange, which is held.
    std::optional<CardConnection> wait(Seconds patience);
    /// Why the card, though it is back, cannot be used. Each reason is given once.
    std::optional<std::string> take_obstacle();

private:
    struct Shared;

    std::shared_ptr<Shared> shared_;
    std::future<CardConnection> found_;
    std::vector<std::string> told_;
};

} // namespace natlock::app
