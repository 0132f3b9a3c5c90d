#pragma once

#include "recording.hpp"

#include <natlock/coder/command.hpp>
#include <natlock/internal/fft.hpp>

namespace natlock::equaliser {

/// The meter searches in frames of this length. Every part of the sequence is a whole number of them.
inline constexpr Seconds frame_length = 160_ms;

/// What a frame holds: the comb, a tone, or (as no_tone) neither.
struct Sound {
    Command tone = Command::no_tone;
    bool is_comb = false;

    friend bool operator==(const Sound&, const Sound&) = default;
};
inline constexpr Sound comb_sound{.is_comb = true};

/// Tells what is in a frame from the shape of its spectrum about the tones, whatever the level or tilt.
/// The transform is of a frame's length.
Sound classify(RealFft& fft, std::vector<float> frame);

} // namespace natlock::equaliser
