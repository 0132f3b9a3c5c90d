#pragma once

#include "parameters.hpp"

namespace natlock::decoding {

/// The first multiple of `stride` after `step`. Work is done at such steps, so that blocks of input do not matter.
constexpr Step next_multiple(Step step, Step stride) {
    return (step / stride + 1) * stride;
}

/// Finds where tones start, change and stop, and tells a SegmentMeter. Whether they are really a control line is for
/// the Gatekeeper to say.
class Detector {
public:
    virtual ~Detector() = default;

    /// Takes in the steps before `end`, or stops sooner on finding or losing a tone.
    virtual void advance(Step end) = 0;
    /// The input has ended. Decides on a little more of what has been taken in; gives false once all is done.
    virtual bool judge_more() = 0;
    /// Ends the last tone.
    virtual void finish() = 0;
    virtual void reset() = 0;

    /// The steps taken in so far.
    [[nodiscard]] virtual Step now() const = 0;
    /// The end of the newest stretch that is thought to be of the present tone.
    [[nodiscard]] virtual Step tone_until() const = 0;
    /// Whether the present tone has just been seen, with no other in the lead.
    [[nodiscard]] virtual bool is_sure() const = 0;
};

} // namespace natlock::decoding
