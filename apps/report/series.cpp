#include "report/series.hpp"

#include <algorithm>
#include <limits>

namespace natlock::app {
namespace {

constexpr std::size_t least_capacity = 32;
constexpr std::size_t kept_per_slot = 5; // first, lowest, highest, last, and one gap

} // namespace

MinMaxSeries::MinMaxSeries(std::size_t capacity) : capacity_{std::max(capacity, least_capacity)} {}

void MinMaxSeries::add_gap(Seconds time) {
    if (!points_.empty() && std::isfinite(points_.back().y)) {
        add(time, std::numeric_limits<double>::quiet_NaN());
    }
}

void MinMaxSeries::limit(std::size_t capacity) {
    capacity_ = std::clamp(capacity, least_capacity, capacity_);
    if (points_.size() >= capacity_) {
        thin();
    }
}

void MinMaxSeries::thin() {
    // Slots are a power of two long, so that each is made of whole earlier ones.
    const double origin = points_.front().x;
    const double extent = std::max(points_.back().x - origin, 1e-12);
    const std::size_t most_slots = capacity_ / (kept_per_slot + 1);
    const double slot = std::exp2(std::ceil(std::log2(extent / static_cast<double>(most_slots))));
    std::size_t kept = 0;
    for (std::size_t first = 0, next = 0; first < points_.size(); first = next) {
        const double end = origin + (std::floor((points_[first].x - origin) / slot) + 1) * slot;
        std::size_t lowest = first;
        std::size_t highest = first;
        std::size_t gap = first;
        for (next = first + 1; next < points_.size() && points_[next].x < end; ++next) {
            const double y = points_[next].y;
            if (!std::isfinite(y)) {
                gap = next;
            } else if (!std::isfinite(points_[lowest].y)) {
                lowest = highest = next;
            } else if (y < points_[lowest].y) {
                lowest = next;
            } else if (y > points_[highest].y) {
                highest = next;
            }
        }
        std::array<std::size_t, kept_per_slot> chosen{first, lowest, highest, gap, next - 1};
        std::sort(chosen.begin(), chosen.end());
        std::for_each(chosen.begin(), std::unique(chosen.begin(), chosen.end()),
                      [&](std::size_t index) { points_[kept++] = points_[index]; });
    }
    points_.resize(kept);
}

Stretches::Stretches(std::size_t capacity) : capacity_{std::max(capacity, least_capacity)} {}

void Stretches::add(Seconds start, Seconds end) {
    if (!all_.empty() && start - all_.back().end <= closed_gap_) {
        Stretch& last = all_.back();
        last.held += std::max(end - std::max(start, last.end), 0_s);
        last.end = std::max(last.end, end);
        return;
    }
    all_.push_back({start, end, end - start});
    thin();
}

void Stretches::limit(std::size_t capacity) {
    capacity_ = std::clamp(capacity, least_capacity, capacity_);
    thin();
}

void Stretches::thin() {
    while (all_.size() > capacity_) {
        closed_gap_ = std::max(closed_gap_ * std::numbers::sqrt2, 10_ms);
        std::size_t last = 0;
        for (std::size_t next = 1; next < all_.size(); ++next) {
            if (all_[next].start - all_[last].end <= closed_gap_) {
                all_[last].end = all_[next].end;
                all_[last].held += all_[next].held;
            } else {
                all_[++last] = all_[next];
            }
        }
        all_.resize(last + 1);
    }
}

void CommandTimeline::limit(std::size_t capacity) {
    for (Stretches& lane : lanes_) {
        lane.limit(capacity);
    }
}

} // namespace natlock::app
