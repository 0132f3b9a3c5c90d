#pragma once

#include "io/card/card_stream.hpp"

namespace natlock::app {

/// PortAudio, from start-up to shutdown, for every sound system but JACK. Each stream keeps it alive.
class PortAudio : public std::enable_shared_from_this<PortAudio> {
public:
    PortAudio();
    PortAudio(const PortAudio&) = delete;
    PortAudio& operator=(const PortAudio&) = delete;
    ~PortAudio();

    [[nodiscard]] const std::vector<CardInfo>& cards() const { return cards_; }
    /// The numbers of real channels that the card will open at this rate, rising. Throws Failure if it is busy or
    /// absent.
    [[nodiscard]] std::vector<int> channel_counts(const CardInfo& card, Direction direction, Hertz rate,
                                                  Resampling resampling) const;
    /// Throws Failure, saying what to do.
    std::unique_ptr<CardStream> open(const StreamPlan& plan, std::shared_ptr<CardExchange> exchange);
    /// With no stream open: brings the list up to date, if this card can be opened only from the list.
    void look_again_for(const CardInfo& card);

private:
    class Stream;
    void start();
    [[nodiscard]] int index_of_card(const CardInfo& card) const;

    std::vector<CardInfo> cards_;
    std::vector<int> indices_; ///< PortAudio's, for each of the cards
    bool joined_jack_ = false;
    bool has_run_ = false;
};

/// Without --buffer, the samples in one of the buffers of a card that plays.
int usual_buffer_frames(Hertz rate);

/// Why a card would not open, and what to do about it. `error` is PortAudio's.
std::string card_refusal(int error, const StreamPlan& plan);

} // namespace natlock::app
