#include <natlock/live/ends.hpp>

#include <algorithm>
#include <utility>

namespace natlock::live {

MixingEnd::MixingEnd(int source, ControllerKind kind, Hertz rate, Dbfs level)
    : rate_{rate}, controller_{kind}, encoder_{rate, level} {
    status_.source = source;
}

void MixingEnd::offer(const PictureReport& report) noexcept {
    if (std::exchange(run_, report.run).value_or(report.run) != report.run) {
        // Another source, or the same one restarted: its drift and delay may be anything.
        controller_.reset();
        status_.lock = LockMonitor{};
    }
    status_.picture = newest_ = {report.timing_error, report.phase_error};
    ++status_.pictures;
    status_.lock.add(to_seconds(next_picture_, rate_), newest_);
}

void MixingEnd::process(std::span<float> samples, Callback<LoopStatus> on_decision) noexcept {
    while (!samples.empty()) {
        if (position_ == next_picture_) {
            decide();
            on_decision(status_);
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

void MixingEnd::decide() noexcept {
    if (!newest_) {
        status_.lock.add(to_seconds(position_, rate_), std::nullopt);
    }
    const Decision decision = controller_.next(std::exchange(newest_, std::nullopt));
    next_picture_ = to_samples(static_cast<double>(++decisions_) * picture_period, rate_);
    change_ = std::min(position_ + to_samples(decision.after, rate_), next_picture_ - 1);

    status_.command = decision.command;
    status_.loop_delay = controller_.loop_delay();
    status_.delay_too_long = controller_.delay_too_long();
}

} // namespace natlock::live
