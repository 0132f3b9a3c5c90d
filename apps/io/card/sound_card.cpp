#include "io/card/sound_card.hpp"

#include "io/card/portaudio_session.hpp"
#include "io/errors.hpp"
#include "io/system/stop_request.hpp"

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

struct SoundCard::State {
    explicit State(const std::string& client) : session{client} {}

    PortAudioSession session;
    CardInfo card;
    StreamFormat format;
    Seconds output_latency;
    std::shared_ptr<CardExchange> exchange;
    std::vector<std::vector<float>> heard;
    SampleCount position = 0;
    Seconds waited;
    bool vanished = false;

    void wait() {
        waited = exchange->wait(longest_wait) ? 0_s : waited + longest_wait;
        const Seconds buffers = 3 * to_seconds(format.buffer_frames.value_or(0), format.rate);
        const bool settled = to_seconds(exchange->frames(), format.rate) > settling_time + buffers;
        if (waited >= std::max(settled ? vanishing_time : starting_time, buffers) ||
            (exchange->frames() > 0 && waited > 0_s && session.stream_ended())) {
            vanished = true;
            session.abandon();
        }
    }

    /// Lets the fade, and all that went before it, leave the card.
    void finish() {
        exchange->fade();
        const SampleCount tail = to_samples(std::clamp(output_latency, 0_s, 1_s) + longest_wait, format.rate);
        while (format.outputs > 0 && !vanished && exchange->frames() > 0 && exchange->silent_frames() < tail) {
            wait();
        }
        exchange->detach();
    }
};

SoundCard::SoundCard(const CardChoice& choice, const CardUse& use) : state_{std::make_unique<State>(use.client)} {
    State& state = *state_;
    const auto at_least = [](int wanted) { return wanted == CardUse::all ? 1 : wanted; };
    state.card = choose_card(state.session.cards(), choice.device.value_or("default"), at_least(use.inputs),
                             at_least(use.outputs));
    state.format = {choice.rate.value_or(std::clamp(state.card.rate, lowest_sample_rate, highest_sample_rate)),
                    channels_to_open(state.card, state.card.inputs, use.inputs),
                    channels_to_open(state.card, state.card.outputs, use.outputs), choice.buffer_frames};
}

SoundCard::~SoundCard() = default;

void SoundCard::need_outputs(int channels) {
    check_channels(state_->card, 0, channels);
    state_->format.outputs = std::max(outputs(), channels);
}

void SoundCard::run(std::optional<Seconds> length, std::function<void(std::span<float>)> renderer,
                    const std::function<bool()>& step) {
    State& state = *state_;
    const SampleCount end = length ? to_samples(*length, rate()) : std::numeric_limits<SampleCount>::max();
    const auto most = static_cast<SampleCount>(rate().value());
    state.exchange = std::make_shared<CardExchange>(rate(), static_cast<std::size_t>(inputs()),
                                                    static_cast<std::size_t>(outputs()), std::move(renderer));
    catch_stop_signals();
    try {
        state.output_latency = state.session.start(state.card, state.format, state.exchange);
        do {
            if (!state.exchange->has_input()) {
                state.wait();
            }
            const std::size_t taken =
                state.exchange->take(state.heard, static_cast<std::size_t>(std::min(most, end - state.position)));
            state.position = inputs() > 0 ? state.position + static_cast<SampleCount>(taken)
                                          : std::min(state.exchange->frames(), end);
        } while (step() && state.position < end && !state.vanished && !stop_requested());
    } catch (...) {
        state.finish();
        throw;
    }
    state.finish();
}

void SoundCard::check() const {
    if (state_->vanished) {
        throw Failure{fmt::format("'{}' has stopped: it was unplugged, or its sound server has gone; bring it back and "
                                  "start again",
                                  name())};
    }
}

const std::string& SoundCard::name() const {
    return state_->card.name;
}

Hertz SoundCard::rate() const {
    return state_->format.rate;
}

int SoundCard::inputs() const {
    return state_->format.inputs;
}

int SoundCard::outputs() const {
    return state_->format.outputs;
}

std::span<float> SoundCard::heard(int channel) {
    return state_->heard.at(static_cast<std::size_t>(channel));
}

Seconds SoundCard::elapsed() const {
    return to_seconds(state_->position, rate());
}

std::int64_t SoundCard::xruns() const {
    return state_->exchange ? state_->exchange->xruns() : 0;
}

} // namespace natlock::app
