#pragma once

#include "io/card/card_exchange.hpp"
#include "io/card/card_list.hpp"

#include <memory>
#include <optional>

namespace natlock::app {

struct StreamFormat {
    Hertz rate;
    int inputs = 0;
    int outputs = 0;
    std::optional<int> buffer_frames;
};

/// PortAudio, from start-up to shutdown, with at most one stream. Its calls can hang when a card or a server goes
/// away, so each runs on another thread and is given up after a time.
class PortAudioSession {
public:
    /// `client` is the name that a JACK server shows.
    explicit PortAudioSession(const std::string& client);
    PortAudioSession(const PortAudioSession&) = delete;
    PortAudioSession& operator=(const PortAudioSession&) = delete;
    ~PortAudioSession();

    [[nodiscard]] const std::vector<CardInfo>& cards() const;
    /// Gives the time that a sample takes to reach the output. Throws Failure, saying what to do.
    Seconds start(const CardInfo& card, const StreamFormat& format, std::shared_ptr<CardExchange> exchange);
    /// After start(): whether PortAudio knows that the stream has ended. It does not always find out.
    [[nodiscard]] bool stream_ended() const;
    /// The card has gone: PortAudio would hang or abort if it were asked to close it.
    void abandon() { abandoned_ = true; }

private:
    struct State;
    void call(const std::function<void(State&)>& job, Seconds patience);

    std::shared_ptr<State> state_; ///< shared with any call that has been given up
    bool abandoned_ = false;
};

/// Why a card would not open, and what to do about it. `error` is PortAudio's.
std::string card_refusal(int error, const CardInfo& card, const StreamFormat& format);

} // namespace natlock::app
