#include "io/card/card_search.hpp"

#include "io/card/patience.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>

namespace natlock::app {
namespace {

constexpr std::chrono::milliseconds retry_interval{250};
constexpr Seconds first_call_interval = 50_ms;
/// A card that is on its way back may refuse for a moment, with some of its ports or before its permissions are set.
constexpr int refusals_before_telling = 4;

} // namespace

struct CardSearch::Shared {
    std::mutex mutex;
    std::condition_variable change;
    bool cancelled = false;
    std::string obstacle;
    int refusals = 0;

    /// False if the search has been cancelled.
    bool pause(std::chrono::milliseconds time) {
        std::unique_lock lock{mutex};
        return !change.wait_for(lock, time, [this] { return cancelled; });
    }

    void note(const std::string& reason) {
        const std::scoped_lock lock{mutex};
        refusals = reason == obstacle ? std::min(refusals + 1, refusals_before_telling) : 1;
        obstacle = reason;
    }

    bool starts(const CardConnection& connection) {
        for (Seconds waited; waited < card_starting_time && pause({}); waited += first_call_interval) {
            if (connection.exchange->wait(first_call_interval)) {
                return true;
            }
            if (connection.stream->ended()) {
                break;
            }
        }
        return false;
    }
};

CardSearch::CardSearch(std::shared_ptr<const CardRoute> route, std::unique_ptr<CardStream> lost,
                       std::function<std::shared_ptr<CardExchange>()> make_exchange)
    : shared_{std::make_shared<Shared>()} {
    found_ = start_apart([shared = shared_, route = std::move(route), lost = std::move(lost),
                          make_exchange = std::move(make_exchange)]() mutable {
        release_within(std::move(lost), lost_stream_patience);
        std::shared_ptr<CardExchange> exchange;
        while (shared->pause(retry_interval)) {
            try {
                // One that has never been given to a stream will do again.
                exchange = exchange ? exchange : make_exchange();
                exchange->hold(true);
                CardConnection connection{exchange, route->open_again(exchange)};
                exchange.reset();
                if (shared->starts(connection)) {
                    return connection;
                }
                release_within(std::move(connection.stream), lost_stream_patience);
            } catch (const CardAbsent&) {
                shared->note({});
            } catch (const Failure& failure) {
                shared->note(failure.what());
            }
        }
        return CardConnection{};
    });
}

CardSearch::~CardSearch() {
    {
        const std::scoped_lock lock{shared_->mutex};
        shared_->cancelled = true;
    }
    shared_->change.notify_all();
    if (found_.valid() && finishes_within(found_, lost_stream_patience)) {
        try {
            release_within(found_.get().stream, lost_stream_patience);
        } catch (const std::exception&) {
            // The search is no longer wanted, and nor is its fault.
        }
    }
}

std::optional<CardConnection> CardSearch::wait(Seconds patience) {
    return finishes_within(found_, patience) ? std::optional{found_.get()} : std::nullopt;
}

std::optional<std::string> CardSearch::take_obstacle() {
    const std::scoped_lock lock{shared_->mutex};
    const std::string& obstacle = shared_->obstacle;
    if (obstacle.empty() || shared_->refusals < refusals_before_telling || std::ranges::count(told_, obstacle) > 0) {
        return std::nullopt;
    }
    return told_.emplace_back(obstacle);
}

} // namespace natlock::app
