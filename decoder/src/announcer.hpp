#pragma once

#include <natlock/decoder/decoder.hpp>

#include <algorithm>
#include <vector>

namespace natlock::decoding {

/// Holds each change until a constant time after it happened, so that every command keeps its length.
class Announcer {
public:
    struct Entry {
        ToneChange change;
        ToneReading reading; ///< at its start
    };

    explicit Announcer(SampleCount delay) : delay_{delay} { waiting_.reserve(most_waiting); }

    /// When a change is announced, if it is known at sample `known`.
    [[nodiscard]] SampleCount due(SampleCount start, SampleCount known) const {
        return std::max(start + delay_, known);
    }

    /// `entry.change.decided_sample` is when it became known.
    void add(Entry entry, Callback<ToneChange> on_change) {
        ToneChange& change = entry.change;
        announce_until(change.decided_sample, on_change);
        change.decided_sample = due(change.start_sample, change.decided_sample);
        // A command that has been withdrawn, or has no length, is never announced.
        while (!waiting_.empty() &&
               (waiting_.back().change.decided_sample >= change.decided_sample || waiting_.size() == most_waiting)) {
            waiting_.pop_back();
        }
        if (change.command != (waiting_.empty() ? last_ : waiting_.back()).change.command) {
            waiting_.push_back(entry);
        }
    }

    /// Announces what is due before a sample.
    void announce_until(SampleCount end, Callback<ToneChange> on_change) {
        while (!waiting_.empty() && waiting_.front().change.decided_sample < end) {
            last_ = waiting_.front();
            waiting_.erase(waiting_.begin());
            on_change(last_.change);
        }
    }

    void reset() {
        waiting_.clear();
        last_ = {};
    }

    [[nodiscard]] const Entry& last() const { return last_; }
    [[nodiscard]] bool is_up_to_date() const { return waiting_.empty(); }

private:
    /// A detector is at most 60 ms ahead of the announcements, and takes over 4 ms for a change.
    static constexpr std::size_t most_waiting = 32;

    SampleCount delay_;
    std::vector<Entry> waiting_;
    Entry last_{};
};

} // namespace natlock::decoding
