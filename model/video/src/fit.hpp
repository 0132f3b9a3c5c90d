#pragma once

// The small statistics that the measuring units share.

#include <natlock/dsp/units.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace natlock::video {

/// Of at least one value.
inline double median(std::vector<double> values) {
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

struct Point {
    double x;
    double y;
};

/// The least-squares line through points with at least two values of x.
class StraightLine {
public:
    explicit StraightLine(std::span<const Point> points) {
        const auto count = static_cast<double>(points.size());
        for (const Point& point : points) {
            mean_ = {mean_.x + point.x / count, mean_.y + point.y / count};
        }
        double xx = 0;
        double xy = 0;
        for (const Point& point : points) {
            xx += (point.x - mean_.x) * (point.x - mean_.x);
            xy += (point.x - mean_.x) * (point.y - mean_.y);
        }
        slope_ = xy / xx;
        for (const Point& point : points) {
            variance_ += (point.y - y_at(point.x)) * (point.y - y_at(point.x)) / count;
        }
    }

    [[nodiscard]] double slope() const { return slope_; }
    [[nodiscard]] double y_at(double x) const { return mean_.y + slope_ * (x - mean_.x); }
    [[nodiscard]] double x_at(double y) const { return mean_.x + (y - mean_.y) / slope_; }
    [[nodiscard]] double rms_error() const { return std::sqrt(variance_); }

private:
    Point mean_{0, 0};
    double slope_ = 0;
    double variance_ = 0;
};

/// A Hann window of an odd number of taps, which add up to 1. Its first null is at 2 / length.
inline std::vector<float> hann_window(Seconds length, Hertz sample_rate) {
    const double span = length * sample_rate;
    const auto half = static_cast<int>(span / 2);
    std::vector<float> taps;
    float sum = 0;
    for (int i = -half; i <= half; ++i) {
        sum += taps.emplace_back(static_cast<float>(1 + std::cos(two_pi * i / span)));
    }
    std::transform(taps.begin(), taps.end(), taps.begin(), [sum](float tap) { return tap / sum; });
    return taps;
}

} // namespace natlock::video
