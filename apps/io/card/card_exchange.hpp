#pragma once

#include <natlock/dsp/units.hpp>

#include <readerwriterqueue.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <span>
#include <vector>

namespace natlock::app {

/// Fills in the next frames to be played: interleaved, and silent to begin with. It runs on the audio thread, so it
/// must not allocate, lock, print or throw.
using Renderer = std::function<void(std::span<float> frames)>;

/// All that the audio thread shares with the rest of the program.
class CardExchange {
public:
    using Clock = std::chrono::steady_clock;

    /// How far the program may fall behind the card before input is lost.
    static constexpr Seconds input_store = 4_s;
    static constexpr Seconds fade_time = 5_ms;
    /// One xrun is a phase hit, which the decoder rides through. Hits every T seconds can move a tone by 1/2T hertz,
    /// and so into its neighbour. When two come this close, the input is silenced until they stop for as long.
    static constexpr Seconds xrun_spacing = 12_ms;

    CardExchange(Hertz rate, std::size_t inputs, std::size_t outputs, Renderer renderer);

    /// Before the first transfer, if the card has opened more channels than are used. The rest are ignored, or silent.
    void set_card_channels(std::size_t inputs, std::size_t outputs);
    /// While it is held, the output is silent and the renderer is not called.
    void hold(bool held) { held_ = held; }

    /// The whole work of the audio callback.
    void transfer(std::span<const float> input, std::span<float> output, bool xrun) noexcept;

    /// Waits for a callback, unless there has been one since the last wait. False if the time ran out.
    bool wait(Seconds patience);
    /// Moves input into one vector a channel: at most `most` frames. Gives their number.
    std::size_t take(std::vector<std::vector<float>>& channels, std::size_t most);
    [[nodiscard]] bool has_input() const { return inputs_ > 0 && heard_.size_approx() >= inputs_; }

    /// Starts the fade to silence.
    void fade() { fading_ = true; }
    /// Once this returns, the renderer is never called again, and no more input arrives.
    void detach();

    [[nodiscard]] SampleCount frames() const { return frames_; }
    [[nodiscard]] SampleCount rendered_frames() const { return rendered_frames_; }
    /// When the first block began, and when the latest ended.
    [[nodiscard]] Clock::time_point began() const { return began_; }
    [[nodiscard]] Clock::time_point latest() const { return latest_; }
    /// The frames played since the fade ended.
    [[nodiscard]] SampleCount silent_frames() const { return silent_frames_; }
    [[nodiscard]] std::int64_t xruns() const { return xruns_; }

private:
    /// False if there was no room.
    bool hear(std::span<const float> input, bool muted) noexcept;
    void play(std::span<float> output) noexcept;
    void fade_out(std::span<float> frames) noexcept;

    Hertz rate_;
    std::size_t inputs_;
    std::size_t outputs_;
    std::size_t card_inputs_ = inputs_;
    std::size_t card_outputs_ = outputs_;
    Renderer renderer_;
    std::size_t capacity_;
    moodycamel::ReaderWriterQueue<float, 1U << 16U> heard_;
    moodycamel::spsc_sema::Semaphore called_;
    SampleCount xrun_spacing_;
    SampleCount next_safe_xrun_ = 0;
    SampleCount muted_until_ = 0;
    SampleCount fade_length_;
    SampleCount faded_ = 0;
    std::atomic<bool> fading_{false};
    std::atomic<bool> held_{false};
    std::atomic<bool> transferring_{false};
    std::atomic<bool> detached_{false};
    std::atomic<SampleCount> frames_{0};
    std::atomic<SampleCount> rendered_frames_{0};
    std::atomic<SampleCount> silent_frames_{0};
    std::atomic<Clock::time_point> began_{Clock::now()};
    std::atomic<Clock::time_point> latest_{Clock::now()};
    std::atomic<std::int64_t> xruns_{0};
};

} // namespace natlock::app
