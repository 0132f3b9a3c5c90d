#pragma once

// The decoder's inner loops, in vector code chosen for the processor at run time.

#include "parameters.hpp"

#include <natlock/coder/command.hpp>

#include <bit>
#include <complex>
#include <span>

namespace natlock::decoding {

using Phasor = std::complex<float>;

/// Floats in the widest vector. Taps are a multiple of this, and the kernels read and write this far
/// past the end of the baseband signal.
inline constexpr std::size_t widest_vector = 16;
inline constexpr Step longest_search = deciding::window.most;

/// A stretch of the baseband signal.
struct Window {
    const float* real;
    const float* imag;
    int length;
};

/// exp(jωi) for each tone, where i counts steps back from the newest.
struct ToneBank {
    struct alignas(64) Row {
        std::array<float, tone_count> real;
        std::array<float, tone_count> imag;
    };
    std::array<Row, longest_search> rows;
};

/// For each tone, the best account of a window as "the old tone, and then this one for the last `length` steps".
struct Splits {
    std::array<float, tone_count> energy; ///< what the account explains
    std::array<float, tone_count> length;
};

/// The tone with the greatest value; the first, if several have it. It has no branch to mispredict.
inline Command strongest_of(const std::array<float, tone_count>& values) {
    float most = values[0];
    for (const float value : values) {
        most = std::max(most, value);
    }
    unsigned which = 1U << (tone_count - 1);
    for (std::size_t i = 0; i < tone_count; ++i) {
        which |= static_cast<unsigned>(values[i] >= most) << i;
    }
    return static_cast<Command>(std::countr_zero(which));
}

/// With u = signal × exp(−jωt), and t counted from the middle of the window: Σu, Σtu and Σ|u|².
struct Correlation {
    Phasor sum;
    Phasor moment;
    float energy;
};

/// Sums of |y[n] − turn × y[n − 2]|², as they are and with each term limited.
struct Roughness {
    float plain;
    float limited;
};

/// A one-pole filter for each tone.
struct Resonators {
    ToneBank::Row poles;
    ToneBank::Row outputs;
    Command tone; ///< the one that should be strongest
};

/// Brings each tone down to 0 Hz.
struct Mixer {
    ToneBank::Row phase;
    std::array<ToneBank::Row, segmenting::block> turns; ///< exp(−jωi), for i from 1
};

/// The state of the Segmenter's search at the end of a block. Each array is by tone.
struct TrellisRow {
    ToneBank::Row sums;                    ///< of the mixed signal so far
    std::array<float, tone_count> scores;  ///< of the best account whose last segment, of this tone, ends here
    std::array<float, tone_count> lengths; ///< of that segment, in blocks
    std::array<float, tone_count> entries; ///< the score with which a segment of this tone would start here
    float best;                            ///< of the scores
    float change_cost;                     ///< that the entries allow for
};

struct Kernels {
    /// One complex output for each `stride` input samples. An output that is not finite, or absurd, becomes 0.
    void (*filter)(const float* input, std::size_t stride, std::span<const float> real_taps, const float* imag_taps,
                   std::span<float> real, float* imag);
    /// With no_tone as the old tone, the account is "nothing, and then this one".
    Splits (*search)(Window window, const ToneBank& bank, Command old_tone);
    /// `turn` is ω, in radians a step.
    Correlation (*correlate)(Window window, double turn);
    Roughness (*roughness)(Window window, Phasor turn, float limit);
    /// Takes steps up to and including one at which another tone is a rival, or which has more than `click_power`.
    /// Gives the number of steps before that one. Rivals in the first `unheeded` steps do not count.
    int (*resonate)(Window window, Resonators& resonators, int unheeded, float click_power);
    /// Fills `row` from its change_cost and the rows before it, for one more block multiplied by `gain`. `entry` is the
    /// score with which a tone would start here after no tone.
    void (*extend)(Window block, float gain, Mixer& mixer, std::span<const float> length_costs, float entry,
                   TrellisRow* row);
    const char* instruction_set;
};

Kernels best_kernels();

} // namespace natlock::decoding
