#pragma once

#include "io/card/port_audio.hpp"

namespace natlock::app {

inline constexpr int most_buffer_frames = 16384;

/// Told of each change while a card is waited for: the time in the run, and what happened.
using CardNews = std::function<void(Seconds time, const std::string& news)>;

/// What --device, --send-device, --rate, --buffer and --reconnect ask for.
struct CardChoice {
    std::optional<std::string> device;
    std::optional<Hertz> rate; ///< nothing for 48 kHz, or else the card's own
    std::optional<int> buffer_frames;
    std::optional<std::string> send_device; ///< for the outputs, if that is not `device`
    CardNews reconnect;                     ///< if empty, the loss of the card ends the run
};

/// What a command needs of a card.
struct CardUse {
    static constexpr int all = -1;

    std::string client; ///< the name that a JACK server shows
    int inputs = 0;     ///< the highest channel to be used, or `all`
    int outputs = 0;
    Urgency urgency = Urgency::none;
};

/// The way to the chosen cards, which can be opened again and again. Any of its calls may hang, and every error is a
/// Failure that says what to do.
class CardRoute {
public:
    CardRoute(const CardChoice& choice, const CardUse& use);

    /// The cards, with the channels that they really have; and the channels to be used.
    [[nodiscard]] const StreamPlan& plan() const { return plan_; }
    void need_outputs(int channels);

    /// Opens as many channels as keep those of the plan apart, and tells the exchange how many that is.
    [[nodiscard]] std::unique_ptr<CardStream> open(std::shared_ptr<CardExchange> exchange) const;
    /// The same, after the last stream has been lost and closed.
    [[nodiscard]] std::unique_ptr<CardStream> open_again(std::shared_ptr<CardExchange> exchange) const;
    /// With no stream open: whether the cards are still there.
    [[nodiscard]] bool is_present() const;

private:
    void choose_cards(const CardChoice& choice);
    void choose_rate(const std::optional<Hertz>& wanted);

    std::shared_ptr<PortAudio> port_audio_; ///< null under JACK
    StreamPlan plan_;
};

/// Every card, with the channels that it really has at the rate that it would be given. This may hang.
std::vector<CardInfo> survey_cards();

} // namespace natlock::app
