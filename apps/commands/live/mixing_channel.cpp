#include "apps/commands/live/mixing_channel.hpp"

#include <algorithm>

namespace natlock::app {

MixingChannel::MixingChannel(int source, ControllerKind kind, Hertz rate, Dbfs level)
    : rate_{rate}, controller_{kind}, encoder_{rate, level} {
    shown_.source = status_.source = source;
}

void MixingChannel::offer(const PictureReport& report) {
    reports_.try_enqueue(report);
}

const LoopStatus& MixingChannel::status() {
    while (statuses_.try_dequeue(shown_)) {
    }
    return shown_;
}

void MixingChannel::process(std::span<float> samples) noexcept {
    while (!samples.empty()) {
        if (position_ == next_picture_) {
            start_picture();
        }
        if (position_ == change_) {
            encoder_.select(status_.command);
        }
        const SampleCount next_event = position_ < change_ ? change_ : next_picture_;
        const std::size_t length = std::min(samples.size(), static_cast<std::size_t>(next_event - position_));
        encoder_.process(samples.first(length));
        samples = samples.subspan(length);
        position_ += static_cast<SampleCount>(length);
    }
}

void MixingChannel::start_picture() noexcept {
    std::optional<Observation> newest;
    for (PictureReport report; reports_.try_dequeue(report);) {
        if (run_ && run_ != report.run) {
            // Another source, or the same one restarted: its drift and delay may be anything.
            controller_.reset();
            status_.forget_lock();
        }
        run_ = report.run;
        newest = {report.timing_error, report.phase_error};
        status_.see(*newest, to_seconds(position_, rate_));
    }
    const Decision decision = controller_.next(newest);
    next_picture_ = to_samples(static_cast<double>(++pictures_) * picture_period, rate_);
    change_ = std::min(position_ + to_samples(decision.after, rate_), next_picture_ - 1);

    status_.command = decision.command;
    status_.state = controller_.lock_state();
    status_.loop_delay = controller_.loop_delay();
    statuses_.try_enqueue(status_);
}

} // namespace natlock::app
