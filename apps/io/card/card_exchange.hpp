#pragma once

#include <natlock/dsp/units.hpp>

#include <readerwriterqueue.h>

#include <atomic>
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
    /// How far the program may fall behind the card before input is lost.
    static constexpr Seconds input_store = 4_s;
    static constexpr Seconds fade_time = 5_ms;
    /// One xrun is a phase hit, which the decoder rides through. Hits every T seconds can move a tone by 1/2T hertz,
    /// and so into its neighbour. When two come this close, the input is silenced until they stop for as long.
    static constexpr Seconds xrun_spacing = 12_ms;

    CardExchange(Hertz rate, std::size_t inputs, std::size_t outputs, Renderer renderer);

    /// The whole work of the audio callback.
    void transfer(std::span<const float> input, std::span<float> output, bool xrun) noexcept;

    /// Waits for a callback, unless there has been one since the last wait. False if the time ran out.
    bool wait(Seconds patience);
    /// Moves input into one vector a channel: at most `most` frames. Gives their number.
    std::size_t take(std::vector<std::vector<float>>& channels, std::size_t most);
    [[nodiscard]] bool has_input() const { return inputs_ > 0 && heard_.size_approx() >= inputs_; }

    /// Starts the fade to silence.
    void fade() { fading_ = true; }
    /// Once this returns, the renderer is never called again.
    void detach();

    [[nodiscard]] SampleCount frames() const { return frames_; }
    /// The frames played since the fade ended.
    [[nodiscard]] SampleCount silent_frames() const { return silent_frames_; }
    [[nodiscard]] std::int64_t xruns() const { return xruns_; }

private:
    void play(std::span<float> output) noexcept;

    std::size_t inputs_;
    std::size_t outputs_;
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
    std::atomic<bool> rendering_{false};
    std::atomic<bool> detached_{false};
    std::atomic<SampleCount> frames_{0};
    std::atomic<SampleCount> silent_frames_{0};
    std::atomic<std::int64_t> xruns_{0};
};

} // namespace natlock::app
