#include "io/card/card_exchange.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace natlock::app {

CardExchange::CardExchange(Hertz rate, std::size_t inputs, std::size_t outputs, Renderer renderer)
    : rate_{rate}, inputs_{inputs}, outputs_{outputs}, renderer_{std::move(renderer)},
      capacity_{inputs * static_cast<std::size_t>(to_samples(input_store, rate))}, heard_{capacity_ + 1},
      xrun_spacing_{to_samples(xrun_spacing, rate)}, fade_length_{to_samples(fade_time, rate)} {}

void CardExchange::set_card_channels(std::size_t inputs, std::size_t outputs) {
    card_inputs_ = inputs;
    card_outputs_ = outputs;
}

void CardExchange::transfer(std::span<const float> input, std::span<float> output, bool xrun) noexcept {
    std::fill(output.begin(), output.end(), 0.0F);
    transferring_ = true;
    if (!detached_) {
        const SampleCount now = frames_;
        const auto length = static_cast<SampleCount>((input.size() + output.size()) / (card_inputs_ + card_outputs_));
        latest_ = Clock::now();
        if (now == 0) {
            const std::chrono::duration<double> block{to_seconds(length, rate_).value()};
            began_ = latest() - std::chrono::duration_cast<Clock::duration>(block);
        }
        if (xrun) {
            muted_until_ = now < next_safe_xrun_ ? now + xrun_spacing_ : muted_until_;
            next_safe_xrun_ = now + xrun_spacing_;
        }
        const bool kept = input.empty() || hear(input, now < muted_until_);
        if (!output.empty() && !held_) {
            play(output);
        }
        xruns_ += xrun || !kept ? 1 : 0;
        frames_ += length;
        called_.signal();
    }
    transferring_ = false;
}

bool CardExchange::hear(std::span<const float> input, bool muted) noexcept {
    if (heard_.size_approx() + input.size() / card_inputs_ * inputs_ > capacity_) {
        return false;
    }
    for (std::size_t at = 0; at < input.size(); at += card_inputs_) {
        for (const float sample : input.subspan(at, inputs_)) {
            heard_.try_enqueue(!muted && std::isfinite(sample) ? sample : 0);
        }
    }
    return true;
}

void CardExchange::play(std::span<float> output) noexcept {
    const std::size_t length = output.size() / card_outputs_;
    const std::span<float> frames = output.first(length * outputs_);
    renderer_(frames);
    rendered_frames_ += static_cast<SampleCount>(length);
    if (fading_) {
        fade_out(frames);
    }
    // Spreads the frames out to the card's width. From the end, so that none is overwritten before it has moved.
    for (std::size_t at = frames.size(); card_outputs_ > outputs_ && at-- > 0;) {
        const float sample = std::exchange(output[at], 0.0F);
        output[at / outputs_ * card_outputs_ + at % outputs_] = sample;
    }
}

void CardExchange::fade_out(std::span<float> frames) noexcept {
    for (std::size_t at = 0; at < frames.size(); at += outputs_) {
        const double left =
            1 - static_cast<double>(std::min(++faded_, fade_length_)) / static_cast<double>(fade_length_);
        const double fall = std::sin(two_pi / 4 * left);
        for (float& sample : frames.subspan(at, outputs_)) {
            sample *= static_cast<float>(fall * fall);
        }
    }
    silent_frames_ = std::max<SampleCount>(faded_ - fade_length_, 0);
}

bool CardExchange::wait(Seconds patience) {
    const bool called = called_.timed_wait(static_cast<std::uint64_t>(patience / 1_us));
    while (called_.try_wait()) {
    }
    return called;
}

std::size_t CardExchange::take(std::vector<std::vector<float>>& channels, std::size_t most) {
    const std::size_t frames = inputs_ == 0 ? 0 : std::min(heard_.size_approx() / inputs_, most);
    channels.resize(inputs_);
    for (std::vector<float>& channel : channels) {
        channel.resize(frames);
    }
    for (std::size_t frame = 0; frame < frames; ++frame) {
        for (std::vector<float>& channel : channels) {
            heard_.try_dequeue(channel[frame]);
        }
    }
    return frames;
}

void CardExchange::detach() {
    detached_ = true;
    while (transferring_) {
        std::this_thread::yield();
    }
}

} // namespace natlock::app
