#pragma once

#include "apps/commands/live/loop_status.hpp"
#include "apps/io/picture_report.hpp"

#include <natlock/coder/encoder.hpp>

#include <readerwriterqueue.h>

#include <span>

namespace natlock::app {

/// The mixing point's end of one loop: picture reports in, tone out. Its only clock is the count of samples, which
/// says when to decide and never what the error is, so the card's own offset stays out of the model.
/// process() is for the audio thread, and the rest for one other thread.
class MixingChannel {
public:
    MixingChannel(int source, ControllerKind kind, Hertz rate, Dbfs level);

    /// Takes a report that has passed the ReportGate.
    void offer(const PictureReport& report);
    const LoopStatus& status();

    void process(std::span<float> samples) noexcept;

private:
    void start_picture() noexcept;

    static constexpr std::size_t queue_length = 255;
    moodycamel::ReaderWriterQueue<PictureReport> reports_{queue_length};
    moodycamel::ReaderWriterQueue<LoopStatus> statuses_{queue_length};
    LoopStatus shown_;

    Hertz rate_;
    Controller controller_;
    Encoder encoder_;
    LoopStatus status_;
    std::optional<std::uint64_t> run_;
    std::int64_t pictures_ = 0;
    SampleCount position_ = 0;
    SampleCount next_picture_ = 0;
    SampleCount change_ = 0; ///< where the tone becomes status_.command
};

} // namespace natlock::app
