#include "io/card/card_exchange.hpp"

#include <algorithm>
#include <thread>

namespace natlock::app {

CardExchange::CardExchange(Hertz rate, std::size_t inputs, std::size_t outputs, Renderer renderer)
    : inputs_{inputs}, outputs_{outputs}, renderer_{std::move(renderer)},
      capacity_{inputs * static_cast<std::size_t>(to_samples(input_store, rate))}, heard_{capacity_ + 1},
      xrun_spacing_{to_samples(xrun_spacing, rate)}, fade_length_{to_samples(fade_time, rate)} {}

void CardExchange::transfer(std::span<const float> input, std::span<float> output, bool xrun) noexcept {
    const SampleCount now = frames_;
    if (xrun) {
        muted_until_ = now < next_safe_xrun_ ? now + xrun_spacing_ : muted_until_;
        next_safe_xrun_ = now + xrun_spacing_;
    }
    if (heard_.size_approx() + input.size() <= capacity_) {
        for (const float sample : input) {
            heard_.try_enqueue(now >= muted_until_ && std::isfinite(sample) ? sample : 0);
        }
    } else {
        xrun = true;
    }
    if (!output.empty()) {
        play(output);
    }
    xruns_ += xrun ? 1 : 0;
    frames_ += static_cast<SampleCount>((input.size() + output.size()) / (inputs_ + outputs_));
    called_.signal();
}

void CardExchange::play(std::span<float> output) noexcept {
    std::fill(output.begin(), output.end(), 0.0F);
    rendering_ = true;
    if (!detached_) {
        renderer_(output);
    }
    rendering_ = false;
    if (!fading_) {
        return;
    }
    for (std::size_t at = 0; at < output.size(); at += outputs_) {
        const double left =
            1 - static_cast<double>(std::min(++faded_, fade_length_)) / static_cast<double>(fade_length_);
        const double fall = std::sin(two_pi / 4 * left);
        for (float& sample : output.subspan(at, outputs_)) {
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
    while (rendering_) {
        std::this_thread::yield();
    }
}

} // namespace natlock::app
