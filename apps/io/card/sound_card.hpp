#pragma once

#include "io/card/portaudio_session.hpp"

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace natlock::app {

/// What --device, --rate and --buffer ask for.
struct CardChoice {
    std::optional<std::string> device;
    std::optional<Hertz> rate; ///< nothing for the card's own
    std::optional<int> buffer_frames;
};

/// What a command needs of a card.
struct CardUse {
    static constexpr int all = -1;

    std::string client; ///< the name that a JACK server shows
    int inputs = 0;     ///< the highest channel to be used, or `all`
    int outputs = 0;
};

std::vector<CardInfo> list_cards();

/// A chosen sound card. Every error is a Failure that says what to do.
/// While it runs, Ctrl-C ends the run and not the program.
class SoundCard {
public:
    SoundCard(const CardChoice& choice, const CardUse& use);

    [[nodiscard]] const std::string& name() const { return card_.name; }
    [[nodiscard]] Hertz rate() const { return format_.rate; }
    /// The channels that run() opens, which may be more than were asked for.
    [[nodiscard]] int inputs() const { return format_.inputs; }
    [[nodiscard]] int outputs() const { return format_.outputs; }

    /// Before run(): raises the highest output channel to be used.
    void need_outputs(int channels);

    /// Runs the card for as long as `step` returns true, until Ctrl-C, or for `length`; then fades the output.
    /// - `renderer` may be empty if there are no outputs.
    /// - `step` runs on this thread after each block, and now and then while there is none.
    /// If the card goes away the run ends early, so that the job can save its results and then call check().
    void run(std::optional<Seconds> length, Renderer renderer, const std::function<bool()>& step);
    /// Throws if the card went away.
    void check() const;

    /// Within `step`: one channel, from 0, of the input since the last step. The caller may change it in place.
    std::span<float> heard(int channel) { return heard_.at(static_cast<std::size_t>(channel)); }
    /// The length of the run so far, by the card's clock.
    [[nodiscard]] Seconds elapsed() const { return to_seconds(position_, rate()); }
    [[nodiscard]] std::int64_t xruns() const { return exchange_ ? exchange_->xruns() : 0; }

private:
    void wait();
    /// Lets the fade, and all that went before it, leave the card.
    void finish();

    PortAudioSession session_;
    CardInfo card_;
    StreamFormat format_;
    Seconds output_latency_;
    std::shared_ptr<CardExchange> exchange_;
    std::vector<std::vector<float>> heard_;
    SampleCount position_ = 0;
    Seconds waited_;
    bool vanished_ = false;
};

} // namespace natlock::app
