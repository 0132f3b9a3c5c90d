#pragma once

#include "io/card/card_search.hpp"

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace natlock::app {

std::vector<CardInfo> list_cards();

/// A chosen sound card. Every error is a Failure that says what to do.
/// While it runs, Ctrl-C ends the run and not the program.
class SoundCard {
public:
    SoundCard(const CardChoice& choice, const CardUse& use);
    SoundCard(const SoundCard&) = delete;
    SoundCard& operator=(const SoundCard&) = delete;
    ~SoundCard();

    /// Of the input, if there is one.
    [[nodiscard]] const std::string& name() const { return plan().card().name; }
    [[nodiscard]] Hertz rate() const { return plan().rate; }
    /// The channels up to the highest that was asked for. The card's other outputs are silent.
    [[nodiscard]] int inputs() const { return plan().input.channels; }
    [[nodiscard]] int outputs() const { return plan().output.channels; }

    /// Before run(): raises the highest output channel to be used.
    void need_outputs(int channels) { route_->need_outputs(channels); }

    /// Runs the card for as long as `step` returns true, until Ctrl-C, or for `length`; then fades the output.
    /// - `renderer` may be empty if there are no outputs.
    /// - `step` runs on this thread after each block, and now and then while there is none.
    /// If the card goes away the run ends early, so that the job can save its results and then call check().
    /// With --reconnect it goes on through the gap by the machine's clock: heard() gives silence for as long as the gap
    /// lasts, and the renderer is called, on this thread, for output that goes nowhere.
    void run(std::optional<Seconds> length, Renderer renderer, const std::function<bool()>& step);
    /// Throws if the card went away and did not come back.
    void check() const;

    /// Within `step`: one channel, from 0, of the input since the last step. The caller may change it in place.
    std::span<float> heard(int channel) { return heard_.at(static_cast<std::size_t>(channel)); }
    /// Within `step`: whether all of heard() stands for time when the card was away. If not, none of it does.
    [[nodiscard]] bool in_gap() const { return in_gap_; }
    /// The length of the run so far, by the card's clock, with its gaps.
    [[nodiscard]] Seconds elapsed() const { return to_seconds(position_, rate()); }
    [[nodiscard]] std::int64_t gaps() const { return gaps_; }
    /// The length of all the gaps so far.
    [[nodiscard]] Seconds gap_time() const { return to_seconds(gap_samples_, rate()); }
    [[nodiscard]] std::int64_t xruns() const;
    /// What would make xruns rarer.
    [[nodiscard]] std::string xrun_advice() const;

private:
    struct Gap {
        SampleCount start = 0;
        CardExchange::Clock::time_point start_time;
        std::unique_ptr<CardSearch> search; ///< null once the card is back
    };

    [[nodiscard]] const StreamPlan& plan() const { return route_->plan(); }
    [[nodiscard]] std::function<std::shared_ptr<CardExchange>()> exchange_maker() const;
    /// Each moves the run on by `most` samples or fewer.
    void follow_card(SampleCount most);
    void follow_clock(SampleCount most);
    void begin_gap();
    void wait();
    /// Lets the fade, and all that went before it, leave the card.
    void finish();
    [[nodiscard]] std::string why_stopped();

    std::shared_ptr<CardRoute> route_;
    CardNews news_;
    Renderer renderer_;
    CardConnection connection_;
    std::optional<Gap> gap_;
    std::vector<std::vector<float>> heard_;
    std::vector<float> unplayed_;
    SampleCount position_ = 0;
    SampleCount connected_at_ = 0;
    SampleCount gap_samples_ = 0;
    std::int64_t gaps_ = 0;
    std::int64_t earlier_xruns_ = 0;
    Seconds waited_;
    bool stopped_ = false;
    bool in_gap_ = false;
    std::string failure_;
};

} // namespace natlock::app
