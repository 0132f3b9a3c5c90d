#pragma once

#include "io/card/card_list.hpp"

#include <functional>
#include <memory>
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
    SoundCard(const SoundCard&) = delete;
    SoundCard& operator=(const SoundCard&) = delete;
    ~SoundCard();

    [[nodiscard]] const std::string& name() const;
    [[nodiscard]] Hertz rate() const;
    /// The channels that run() opens, which may be more than were asked for.
    [[nodiscard]] int inputs() const;
    [[nodiscard]] int outputs() const;

    /// Before run(): raises the highest output channel to be used.
    void need_outputs(int channels);

    /// Runs the card for as long as `step` returns true, until Ctrl-C, or for `length`; then fades the output.
    /// - `renderer` fills in the frames to be played: interleaved, and silent to begin with. It runs on the audio
    ///   thread, so it must not allocate, lock, print or throw. It may be empty if there are no outputs.
    /// - `step` runs on this thread after each block, and now and then while there is none.
    /// If the card goes away the run ends early, so that the job can save its results and then call check().
    void run(std::optional<Seconds> length, std::function<void(std::span<float>)> renderer,
             const std::function<bool()>& step);
    /// Throws if the card went away.
    void check() const;

    /// Within `step`: one channel, from 0, of the input since the last step. The caller may change it in place.
    std::span<float> heard(int channel);
    /// The length of the run so far, by the card's clock.
    [[nodiscard]] Seconds elapsed() const;
    [[nodiscard]] std::int64_t xruns() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::app
