#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

namespace natlock {

/// The value that this share of the others lie below. There must be some. A container is copied; a span is reordered
/// in place, which does not allocate.
template <class Range>
auto quantile(Range values, double share) {
    const auto chosen = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

/// Of an even number of values, the higher of the middle two.
template <class Range>
auto median(const Range& values) {
    return quantile(values, 0.5);
}

/// That median of the last `Length` quantities, which it keeps in order. It does not branch on them, because on values
/// that differ only by rounding the branches would be guessed wrongly half the time.
template <class Value, std::size_t Length>
class RunningMedian {
public:
    void add(Value quantity) noexcept {
        double value = quantity.value();
        const double oldest = std::exchange(ring_[count_ % Length], value);
        if (full()) {
            replace(oldest, value);
        } else {
            for (double& held : std::span{sorted_.data(), count_}) {
                const double lower = std::min(held, value);
                value = std::max(held, value);
                held = lower;
            }
            sorted_[count_] = value;
        }
        ++count_;
    }

    [[nodiscard]] bool empty() const noexcept { return count_ == 0; }
    [[nodiscard]] bool full() const noexcept { return count_ >= Length; }
    /// Zero until there is a value.
    [[nodiscard]] Value median() const noexcept { return Value{sorted_[std::min(count_, Length) / 2]}; }

private:
    void replace(double oldest, double value) noexcept {
        std::array<double, Length> others;
        others.back() = std::numeric_limits<double>::infinity();
        for (std::size_t i = 0; i + 1 < Length; ++i) {
            const double next = sorted_[i + 1];
            others[i] = sorted_[i] < oldest ? sorted_[i] : next;
        }
        sorted_[0] = std::min(others[0], value);
        for (std::size_t i = 1; i < Length; ++i) {
            sorted_[i] = std::max(others[i - 1], std::min(others[i], value));
        }
    }

    std::array<double, Length> ring_{};
    std::array<double, Length> sorted_{};
    std::size_t count_ = 0;
};

/// The least-squares line through points with at least two values of x. Its sums are kept about the means (Welford's
/// method), and its error is summed from recursive residuals, so a scatter far smaller than the values is not lost.
class LinearRegression {
public:
    void add(double x, double y) noexcept {
        const double dx = x - mean_x_;
        const double dy = y - mean_y_;
        const double weight = count_ / (count_ + 1);
        if (xx_ > 0) {
            squared_error_ += std::pow(dy - slope() * dx, 2) / (1 / weight + dx * dx / xx_);
        } else if (dx == 0) {
            squared_error_ += weight * dy * dy;
        }
        xx_ += weight * dx * dx;
        xy_ += weight * dx * dy;
        ++count_;
        mean_x_ += dx / count_;
        mean_y_ += dy / count_;
    }

    [[nodiscard]] double slope() const { return xy_ / xx_; }
    [[nodiscard]] double y_at(double x) const { return mean_y_ + slope() * (x - mean_x_); }
    [[nodiscard]] double x_at(double y) const { return mean_x_ + (y - mean_y_) / slope(); }
    [[nodiscard]] double rms_error() const { return std::sqrt(squared_error_ / count_); }

private:
    double count_ = 0;
    double mean_x_ = 0;
    double mean_y_ = 0;
    double xx_ = 0;
    double xy_ = 0;
    double squared_error_ = 0;
};

} // namespace natlock
