#pragma once

#include "tests/support/tone_signal.hpp"

#include <natlock/decoder/decoder.hpp>

#include <algorithm>

namespace natlock::test {

/// All that a decoder says about a signal.
struct Transcript {
    std::vector<ToneChange> changes;
    std::vector<ToneSpan> spans;

    /// What a drive unit would have acted on.
    std::vector<Heard> announced() const {
        std::vector<Heard> heard;
        for (const ToneChange& change : changes) {
            heard.push_back({change.command, change.start_sample, change.decided_sample});
        }
        return heard;
    }
    /// What the record shows.
    std::vector<Heard> recorded() const {
        std::vector<Heard> heard;
        for (const ToneSpan& span : spans) {
            heard.push_back({span.command, span.start_sample, span.decided_sample});
        }
        return heard;
    }
    std::vector<Command> commands() const {
        std::vector<Command> result;
        for (const ToneSpan& span : spans) {
            result.push_back(span.command);
        }
        return result;
    }
    /// Announcements that would have moved a source.
    long corrections() const {
        return std::count_if(changes.begin(), changes.end(), [](const ToneChange& change) {
            return change.command != Command::no_tone && change.command != Command::normal &&
                   change.command != Command::test;
        });
    }
};

/// The two ways to decode, for tests that hold for both.
inline const std::vector<double> look_aheads{0, 0.2};

/// `next_block` gives the size of each block in turn.
inline Transcript listen(
    std::span<const float> samples, double rate, double look_ahead_seconds = 0,
    const std::function<std::size_t()>& next_block = [] { return std::size_t{4096}; }) {
    Decoder decoder{Hertz{rate}, {.look_ahead = Seconds{look_ahead_seconds}}};
    Transcript transcript;
    const auto on_change = [&](const ToneChange& change) { transcript.changes.push_back(change); };
    const auto on_span = [&](const ToneSpan& span) { transcript.spans.push_back(span); };
    while (!samples.empty()) {
        const std::size_t size = std::min(next_block(), samples.size());
        decoder.process(samples.first(size), on_change, on_span);
        samples = samples.subspan(size);
    }
    decoder.finish(on_change, on_span);
    return transcript;
}

} // namespace natlock::test
