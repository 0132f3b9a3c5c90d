#pragma once

#include <natlock/line/line.hpp>

#include <natlock/internal/fir.hpp>
#include <natlock/internal/noise.hpp>

#include <algorithm>
#include <limits>

namespace natlock::line {

/// The most samples that a stage of the line is given at a time.
inline constexpr std::size_t longest_run = FirHistory::longest_block;

/// Keeps the line's uses of one seed apart.
enum class Stream : std::uint8_t { noise, clicks, phase_hits, dropouts, room, wow };

/// Things that happen at random times (a Poisson process). The times depend on the seed and not on the sample rate.
class Events {
public:
    Events(std::uint64_t seed, Stream stream) : random_{seed, static_cast<std::uint64_t>(stream)} {}

    void configure(Hertz sample_rate, PerMinute rate) noexcept {
        const double mean_gap = rate > PerMinute{} ? 60_s * sample_rate / rate.value() : never;
        if (mean_gap != mean_gap_) {
            mean_gap_ = mean_gap;
            next_ = mean_gap == never ? never : now_ + gap();
        }
    }

    [[nodiscard]] bool active() const noexcept { return mean_gap_ != never; }

    /// Cuts the samples at the events: calls `between(part)` for each part, and `event(±1)` at each cut.
    template <class Between, class Event>
    void run(std::span<float> samples, Between between, Event event) noexcept {
        while (!samples.empty()) {
            for (; next_ <= now_; next_ += gap()) {
                event(random_.uniform() < 0.5 ? -1.0 : 1.0);
            }
            const double count = std::min(static_cast<double>(samples.size()), std::ceil(next_) - now_);
            between(samples.first(static_cast<std::size_t>(count)));
            samples = samples.subspan(static_cast<std::size_t>(count));
            now_ += count;
        }
    }

private:
    static constexpr double never = std::numeric_limits<double>::infinity();

    double gap() noexcept { return -mean_gap_ * std::log1p(-random_.uniform()); }

    Random random_;
    double mean_gap_ = never; // in samples, like the two below
    double now_ = 0;
    double next_ = never;
};

} // namespace natlock::line
