#include "io/card/sound_card.hpp"

#include "io/errors.hpp"
#include "io/system/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace natlock::app {
namespace {

constexpr Seconds longest_wait = 50_ms;
/// A card that has not called for this long, or for three buffers, has gone. Waits are counted, so time spent suspended
/// does not add to it.
constexpr Seconds vanishing_time = 1.5_s;
/// A sound server fills its buffers at once, and may then take seconds to wake an idle card.
constexpr Seconds starting_time = 5_s;
constexpr Seconds settling_time = 0.5_s;

/// ALSA's software devices claim 32 channels or more, whatever is behind them, and mix a single channel into both
/// sides.
int channels_to_open(const CardInfo& card, int present, int wanted) {
    const bool software = card.system == "ALSA" && card.name.find("(hw:") == std::string::npos;
    if (wanted == CardUse::all) {
        return software && present >= 32 ? 2 : present;
    }
    return software && wanted == 1 ? std::min(present, 2) : wanted;
}

} // namespace

std::vector<CardInfo> list_cards() {
    return PortAudioSession{"natlock-devices"}.cards();
}

SoundCard::SoundCard(const CardChoice& choice, const CardUse& use) : session_{use.client} {
    const auto at_least = [](int wanted) { return wanted == CardUse::all ? 1 : wanted; };
    card_ =
        choose_card(session_.cards(), choice.device.value_or("default"), at_least(use.inputs), at_least(use.outputs));
    format_ = {choice.rate.value_or(std::clamp(card_.rate, lowest_sample_rate, highest_sample_rate)),
               channels_to_open(card_, card_.inputs, use.inputs), channels_to_open(card_, card_.outputs, use.outputs),
               choice.buffer_frames};
}

void SoundCard::need_outputs(int channels) {
    check_channels(card_, 0, channels);
    format_.outputs = std::max(outputs(), channels);
}

void SoundCard::run(std::optional<Seconds> length, Renderer renderer, const std::function<bool()>& step) {
    const SampleCount end = length ? to_samples(*length, rate()) : std::numeric_limits<SampleCount>::max();
    const auto most = static_cast<SampleCount>(rate().value());
    exchange_ = std::make_shared<CardExchange>(rate(), static_cast<std::size_t>(inputs()),
                                               static_cast<std::size_t>(outputs()), std::move(renderer));
    catch_stop_signals();
    try {
        output_latency_ = session_.start(card_, format_, exchange_);
        do {
            if (!exchange_->has_input()) {
                wait();
            }
            const std::size_t taken =
                exchange_->take(heard_, static_cast<std::size_t>(std::min(most, end - position_)));
            position_ = inputs() > 0 ? position_ + static_cast<SampleCount>(taken) : std::min(exchange_->frames(), end);
        } while (step() && position_ < end && !vanished_ && !stop_requested());
    } catch (...) {
        finish();
        throw;
    }
    finish();
}

void SoundCard::check() const {
    if (vanished_) {
        throw Failure{fmt::format("'{}' has stopped: it was unplugged, or its sound server has gone; bring it back and "
                                  "start again",
                                  name())};
    }
}

void SoundCard::wait() {
    waited_ = exchange_->wait(longest_wait) ? 0_s : waited_ + longest_wait;
    const Seconds buffers = 3 * to_seconds(format_.buffer_frames.value_or(0), format_.rate);
    const bool settled = to_seconds(exchange_->frames(), format_.rate) > settling_time + buffers;
    if (waited_ >= std::max(settled ? vanishing_time : starting_time, buffers) ||
        (exchange_->frames() > 0 && waited_ > 0_s && session_.stream_ended())) {
        vanished_ = true;
        session_.abandon();
    }
}

void SoundCard::finish() {
    exchange_->fade();
    const SampleCount tail = to_samples(std::clamp(output_latency_, 0_s, 1_s) + longest_wait, format_.rate);
    while (format_.outputs > 0 && !vanished_ && exchange_->frames() > 0 && exchange_->silent_frames() < tail) {
        wait();
    }
    exchange_->detach();
}

} // namespace natlock::app
