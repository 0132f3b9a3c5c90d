#pragma once

// What a chart shows of a run of any length, in bounded memory, without losing the brief events.

#include <natlock/coder/command.hpp>

#include <array>
#include <vector>

namespace natlock::app {

/// A y that is not finite breaks the line.
struct Point {
    double x = 0;
    double y = 0;
};

/// A value against time. Past its capacity it keeps the first, lowest, highest and last point of ever longer slots.
class MinMaxSeries {
public:
    /// A point takes about 16 bytes of the page.
    explicit MinMaxSeries(std::size_t capacity = 16'000);

    /// Times never decrease.
    void add(Seconds time, double value) {
        points_.push_back({time.value(), value});
        if (points_.size() >= capacity_) {
            thin();
        }
    }
    /// Breaks the line.
    void add_gap(Seconds time);
    /// Lowers the capacity.
    void limit(std::size_t capacity);

    [[nodiscard]] const std::vector<Point>& points() const { return points_; }

private:
    void thin();

    std::size_t capacity_;
    std::vector<Point> points_;
};

/// The stretches of time in which something held. Past its capacity it closes the shortest gaps, so that a stretch
/// may grow but is never lost.
class Stretches {
public:
    struct Stretch {
        Seconds start;
        Seconds end;
        Seconds held; ///< less than end − start once a gap has been closed
    };

    /// A stretch takes about 10 bytes of the page.
    explicit Stretches(std::size_t capacity = 8'000);

    /// Times never decrease. A stretch that starts where the last one ended joins it.
    void add(Seconds start, Seconds end);
    /// Lowers the capacity.
    void limit(std::size_t capacity);

    [[nodiscard]] const std::vector<Stretch>& all() const { return all_; }

private:
    void thin();

    std::size_t capacity_;
    Seconds closed_gap_ = 1_us;
    std::vector<Stretch> all_;
};

/// When each command was on the line.
class CommandTimeline {
public:
    /// Takes whole spans, or one picture at a time.
    void add(Command command, Seconds start, Seconds end) { lanes_[index_of(command)].add(start, end); }
    /// Lowers the capacity of each command's lane.
    void limit(std::size_t capacity);

    [[nodiscard]] const Stretches& of(Command command) const { return lanes_[index_of(command)]; }

private:
    std::array<Stretches, tone_count + 1> lanes_;
};

} // namespace natlock::app
