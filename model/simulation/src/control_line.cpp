#include "control_line.hpp"

namespace natlock::simulation {

ControlLine::ControlLine(const std::optional<ToneSettings>& tone) {
    if (tone) {
        tones_.emplace(*tone);
    }
}

std::span<const Held> ControlLine::carry(Decision decision, Seconds delay, bool connected, Seconds length) {
    if (decision.command != sent_) {
        sent_ = decision.command;
        // A nanosecond early, so that a command that takes exactly a picture is in time for the picture pulse.
        const std::int64_t arrival = now_ns_ + std::max(std::llrint((decision.after + delay) / 1_ns) - 1, 0LL);
        // When the delay has just shortened, the commands that this one would overtake are lost.
        while (!on_the_way_.empty() && on_the_way_.back().arrival_ns >= arrival) {
            on_the_way_.pop_back();
        }
        on_the_way_.push_back({arrival, sent_});
    }

    arrived_.clear();
    const auto hold_until = [&](std::int64_t time_ns) {
        if (time_ns > now_ns_) {
            arrived_.push_back(
                {connected ? arriving_ : Command::no_tone, 1_ns * static_cast<double>(time_ns - now_ns_)});
            now_ns_ = time_ns;
        }
    };
    const std::int64_t end_ns = now_ns_ + std::llrint(length / 1_ns);
    for (; !on_the_way_.empty() && on_the_way_.front().arrival_ns < end_ns; on_the_way_.pop_front()) {
        hold_until(on_the_way_.front().arrival_ns);
        arriving_ = on_the_way_.front().command;
    }
    hold_until(end_ns);
    if (tones_) {
        tones_->carry(arrived_);
    }
    return arrived_;
}

} // namespace natlock::simulation
