#pragma once

#include <natlock/live/ends.hpp>

#include <readerwriterqueue.h>

namespace natlock::app {

/// A MixingEnd on the audio thread. process() is for that thread, and the rest for one other.
class MixingChannel {
public:
    MixingChannel(int source, ControllerKind kind, Hertz rate, Dbfs level) : end_{source, kind, rate, level} {}

    void offer(const live::PictureReport& report) { reports_.try_enqueue(report); }

    const live::LoopStatus& status() {
        while (statuses_.try_dequeue(shown_)) {
        }
        return shown_;
    }

    void process(std::span<float> samples) noexcept {
        for (live::PictureReport report; reports_.try_dequeue(report);) {
            end_.offer(report);
        }
        end_.process(samples, [this](const live::LoopStatus& status) { statuses_.try_enqueue(status); });
    }

private:
    static constexpr std::size_t queue_length = 255;

    live::MixingEnd end_;
    live::LoopStatus shown_ = end_.status();
    moodycamel::ReaderWriterQueue<live::PictureReport> reports_{queue_length};
    moodycamel::ReaderWriterQueue<live::LoopStatus> statuses_{queue_length};
};

} // namespace natlock::app
