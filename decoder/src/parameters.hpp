#pragma once

// Every number that the decoder's decisions rest on, with its unit and reason. The test that guards a group is named
// above it; "rows" are those of the specifications in tests/decoder. docs/decoder.md has the equations.
//
// Units
//   step    one value of the baseband signal: 0.4 to 0.5 ms
//   share   a power, as a fraction of the tone's
//   noise   the noise density N as a share: 0.65 at 0 dB signal to noise. It is also the steps that give one nat.
//   nat     an energy over N, which makes a difference of energies a log-likelihood ratio
//   error   a standard error

#include <natlock/dsp/units.hpp>

#include <algorithm>
#include <cstdint>

namespace natlock::decoding {

/// A number of steps of the baseband signal, or a position in it.
using Step = std::int64_t;

/// A length that grows with the noise, so as to hold the same evidence on any line.
struct Duration {
    Step least;
    float nats;
    Step most;

    [[nodiscard]] constexpr Step at(float noise) const {
        return std::min(least + static_cast<Step>(nats * noise), most);
    }
};

// What counts as a tone. Rows "1.2% high", "1.2% low" and "12 dB of tilt"; "A tone 2% or more off frequency is
// no-tone".
namespace limits {
inline constexpr double tuning = 0.016;     ///< of the frequency: half way from 1.2%, which must be accepted, to ...
inline constexpr double refused = 0.02;     ///< ... this, which must not
inline constexpr float level_spread = 25;   ///< a power ratio of 14 dB, as one line's tones may differ by 12 dB
inline constexpr float hysteresis = 0.8F;   ///< a power ratio: a tone being followed may sink 1 dB under the threshold
inline constexpr float least_noise = 1e-7F; ///< noise: what the filter leaks of a tone into its own noise reading
inline constexpr Step smear = 4; ///< steps at each side of a change that the filter mixes together, with one to spare
} // namespace limits

// Fitting one sinusoid. "A fit reaches the Cramér-Rao bound".
namespace fitting {
inline constexpr Step shortest = 4;         ///< steps: three unknowns, and one to spare
inline constexpr Step always_reached = 16;  ///< steps: so short a fit has a main lobe wider than the search
inline constexpr float good_noise = 1.3F;   ///< times the noise, plus ...
inline constexpr float good_share = 0.2F;   ///< ... this share: a fit that leaves no more is not on a side lobe
inline constexpr int rough_lag = 6;         ///< steps: phase over this lag is unambiguous for ±167 Hz
inline constexpr float main_lobe_nats = 6;  ///< over its own residue: a side lobe has under 4
inline constexpr int most_rounds = 3;       ///< of Newton's method
inline constexpr float last_step = 0.4F;    ///< radians over half the window: so small a step is exact to 0.02% ...
inline constexpr float noisy_last_step = 1; ///< ... and this one to 1%, which will do below −5 dB
} // namespace fitting

// Learning the line. "Frequency, level and signal to noise are measured"; rows "clicks" and "phase hits"; "A whistle".
namespace learning {
inline constexpr Step piece = 64;              ///< steps: a long tone is measured in pieces, short enough to follow wow
inline constexpr Step last_piece = 32;         ///< steps: always left over, for a good fit at the tone's end
inline constexpr int memory = 8;               ///< pieces that the noise and the tuning are averaged over
inline constexpr float level_weight = 0.25F;   ///< of a new piece in the level, which fades faster than noise changes
inline constexpr float click_limit = 5;        ///< times the noise: 0.7% of Gaussian noise is above this
inline constexpr float noise_jump = 2;         ///< a ratio: a rise of noise so large is followed at once
inline constexpr float unbroken_noise = 1.5F;  ///< times the noise, plus ...
inline constexpr float unbroken_share = 0.01F; ///< ... this share, is all that an unbroken tone leaves over
inline constexpr float whistle_spread =
    1.1F; ///< a ratio: what a whistle leaves in three pieces running (two at first) is this alike
inline constexpr double first_wander = 0.01; ///< radians a step: a new tone is within about 3 Hz of the line's tuning
inline constexpr double wander = 0.003;      ///< radians a step: a tone moves about 1 Hz from piece to piece
inline constexpr double bank_slack = 0.006;  ///< radians a step: retuning is slow, and 2 Hz of error costs little
inline constexpr double shift_errors = 3;    ///< errors by which the first tone must be off, for all to be taken so
inline constexpr float level_slack = 0.3F;   ///< of the amplitude, plus ...
inline constexpr float level_errors = 2;     ///< ... these errors: a fit this near has the level that was known
inline constexpr float pure_share = 0.1F;    ///< a phase hit that shifts a fit's frequency leaves over more than this
inline constexpr double off_errors = 3; ///< errors beyond the limit at which one pure piece, or two running, are off
inline constexpr double mean_off_errors = 4; ///< the same for the mean of pieces, which is tried far more often
inline constexpr float weak_nats = 4;        ///< added to a piece before it is called too weak
} // namespace learning

// Placing edges. "A clean change is placed within a sample at any rate"; rows "20 dB" and "sender's phase jumps".
namespace placing {
inline constexpr Step longest_reach = 32;     ///< steps at each side of the first estimate
inline constexpr double sure_shift = 0.8;     ///< steps: phases that meet this near the best split are continuous
inline constexpr float continuous_nats = 6;   ///< by which a jump of phase must fit better, to be believed
inline constexpr float noise_floor = 0.002F;  ///< noise: the filter's smear fits neither tone
inline constexpr Seconds longest_fade = 2_ms; ///< the encoder's is shorter
inline constexpr float quiet_swing = 0.1F;    ///< of the amplitude: in more noise than this a fade cannot be seen
} // namespace placing

// Finding a tone after no-tone, live. "A clean tone is recognised in 30 ms"; "A tone at -6 dB is recognised in a
// second".
namespace acquiring {
inline constexpr Step stride = 8;       ///< steps between searches
inline constexpr Step window = 72;      ///< steps: nearly a whole command
inline constexpr Step shortest = 24;    ///< steps: enough to tell the frequency to 1% at 10 dB
inline constexpr float nats = 13;       ///< noise alone passes about once in e¹³ trials
inline constexpr float rough_nats = 11; ///< the same before the frequency is fitted
} // namespace acquiring

// The cheap watch on a steady tone, live. "The tracker ..."; rows "10 dB" to "-6 dB" for the time to decide.
namespace tracking {
inline constexpr float noisy = 0.15F;        ///< noise (6 dB): above this, single steps say too little to predict from
inline constexpr float gain = 0.125F;        ///< of each error that goes into the prediction: follows about ±20 Hz
inline constexpr float gain_of_two = 0.23F;  ///< the same, where one step stands for two
inline constexpr float smoothing = 0.5F;     ///< of each error that goes into their mean power
inline constexpr float misfit_noise = 2.5F;  ///< times the noise, plus ...
inline constexpr float misfit_share = 0.02F; ///< ... this share, is the most that errors may be
inline constexpr float faded = 0.4F; ///< share: a prediction that has followed the tone down this far has failed
inline constexpr Step too_soon = 4;  ///< steps of failure, before which no change could be decided
inline constexpr float prompt_noise =
    0.01F; ///< noise (18 dB): below this, prediction fails within a step or two of a change, ...
inline constexpr Step prompt_wait = 8;         ///< ... so the shortest dwell takes this many steps more
inline constexpr Duration resonance{8, 7, 30}; ///< the resonators' time constant: about half the time to decide
inline constexpr float rival =
    0.7F; ///< share: a neighbour leaks in 0.1, and a new tone passes this before it is decided
} // namespace tracking

// Clicks, live. Rows "0.5 ms clicks"; "The click blanker ...".
namespace clicks {
inline constexpr Step width = 7;        ///< steps: the filter's length, and a quiet step at each side
inline constexpr float usual_noise = 4; ///< times the noise, which with the tone bounds the usual power of a step
inline constexpr float peak = 3;        ///< times the usual power
inline constexpr float skirt = 1.5F;    ///< times the usual power: steps around a peak above this go too
} // namespace clicks

// Deciding a change, live. Rows "20 dB" to "-6 dB" for errors and time; "A tone that gives way to speech ...".
namespace deciding {
inline constexpr Duration window{18, 45, 120}; ///< holds the old tone's end and the new one's proof
inline constexpr float most_noise = 3;         ///< noise (−6.6 dB): windows stop growing, as commands do not
inline constexpr float heavy_noise = 1; ///< noise (−2 dB): above this, a lead grows too slowly to be relied on alone
/// Steps between searches: a nat or two of evidence. They grow below −7 and −8 dB, where most is lost anyway.
inline constexpr Step stride(float noise) {
    return noise > 4.2F ? 8 : noise > 3.2F ? 4 : noise > heavy_noise ? 2 : 1;
}
inline constexpr float lead_over_old = 10;    ///< nats
inline constexpr float lead_over_next = 8;    ///< nats
inline constexpr float noise_floor = 0.006F;  ///< noise (20 dB): allows for the filter's smear and for distortion
inline constexpr Step shortest_dwell = 9;     ///< steps: a phase hit or a click can look like another tone for less
inline constexpr float usual_level = 0.25F;   ///< share: what follows the end of a tone is usually weaker than this
inline constexpr float odd_level_caution = 2; ///< times the leads and the dwell, for a tone at an unexpected level
/// Times the leads. On a good line more certainty costs little time: 1.25 down to 3.6 dB, and 1 from 0 dB.
inline constexpr float caution(float noise) {
    return std::clamp(1.45F - 0.7F * noise, 1.F, 1.25F);
}
/// The same in heavy noise, where a true lead may stay small but the old tone's long absence is evidence too.
inline constexpr float caution_after(float nats_of_dwell) {
    return std::clamp(1 - (nats_of_dwell - 20) / 24, 0.85F, 1.3F);
}
/// The share that a fit of so many steps may leave over: a few milliseconds of speech can look like a tone.
inline constexpr float impurity(float steps) {
    return std::min(0.0003F * steps * steps, 0.5F);
}
inline constexpr float residue_noise = 1.2F; ///< times the noise that it may leave over too, plus ...
inline constexpr float residue_errors = 6;   ///< ... these errors of that
inline constexpr float quiet_line = 0.0025F; ///< noise (24 dB): below this there is time to be sure of the frequency
inline constexpr double quiet_errors = 4;    ///< errors by which it must then be inside what is refused
inline constexpr double tuning_errors = 3.3; ///< errors from the line's tuning that pass in noise: 999 in 1000
inline constexpr float leader_nats = 12;     ///< a leader is waited for if it has this energy, ...
inline constexpr float leader_steps = 3;     ///< ... or on a bad line that of so many steps of the old tone, ...
inline constexpr double leader_errors = 4;   ///< ... and is in tune within these errors
} // namespace deciding

// Telling Retard from a line-up tone, live. "A jump to 1000 Hz is seldom a command"; row "10 dB" for the time.
namespace line_up_tone {
inline constexpr Hertz frequency = 1000_Hz;
inline constexpr float most_noise = 0.2F;       ///< noise (5 dB): on a worse line the test would delay every Retard
inline constexpr float nats = 4;                ///< by which Retard must lead: wrong about once in e⁴ at the worst
inline constexpr double inside_errors = 3;      ///< errors inside the limit at which a mistuned Retard needs no lead
inline constexpr float raw_noise_floor = 0.02F; ///< noise: hum and harmonics are not filtered out of the input
} // namespace line_up_tone

// Losing a tone, live. "A tone that stops is no-tone within 20 ms"; rows "3 dB" to "-6 dB" for false losses.
namespace losing {
inline constexpr Duration confirmation{16, 24, 80}; ///< the fit that shows the tone to be there still
inline constexpr Step stride = 4;                   ///< steps between such fits
inline constexpr Step noisy_interval = 16;          ///< steps between them on a noisy line, while they succeed
inline constexpr float nats = 25;                   ///< that the fit must have, or ...
inline constexpr float energy_share = 0.4F;         ///< ... this share of what is expected
inline constexpr float residue_noise = 2;           ///< times the noise, plus ...
inline constexpr float residue_share = 0.4F;        ///< ... this share, that it may leave over
inline constexpr double tuning_errors = 2.5;        ///< errors beyond the limit
inline constexpr Duration patience{27, 38, 160};    ///< without the tone, before it is lost
inline constexpr Step least_patience = 31;          ///< steps: the most that still reports within 20 ms
inline constexpr Step extra_patience = 36;          ///< steps more while another tone leads, unproved
} // namespace losing

// The best segmentation, with look-ahead. Scores are in steps of a signal of unit power; near the limit of −9 dB one
// is 0.8 nat. "The segmenter ..."; the look-ahead rows.
namespace segmenting {
inline constexpr Step block = 4;        ///< steps: 2 ms, the grid of the search
inline constexpr Step level_blocks = 2; ///< blocks at each side that give the local power
inline constexpr Step shortest = 7;     ///< blocks: under a 20 ms command, and over a 10 ms glide
inline constexpr float change_cost = 5; ///< for a new tone
inline constexpr Step idle = 1000;      ///< steps of one tone, after which changes are rare
/// The cost of a change then. It rises from −6 to −8 dB, as a false command is worse than a missed one.
inline constexpr float idle_change_cost(float noise) {
    return std::clamp(change_cost + 4 * (noise - 2.5F), change_cost, 11.F);
}
inline constexpr float same_cost = 1;        ///< for the same tone with a new phase, which gains up to 0.7 by chance
inline constexpr float rhythm_cost = 4;      ///< for a length other than one picture: the odds are about 25 to 1
inline constexpr float rhythm_blocks = 1.7F; ///< away from one picture, at which that is charged in full
inline constexpr float edge_cost = 10;      ///< for a start or a stop: at −9 dB a false dropout is then 4 errors away
inline constexpr float noise_score = 0.31F; ///< a step, for no tone: the best tones in noise make about 0.25
inline constexpr float tone_score = 0.55F;  ///< of what the line's tone makes, if that is more
inline constexpr float silent_share = 0.05F; ///< of the weakest tone: a block under this is surely silent, ...
inline constexpr float silent_score = 0.85F; ///< ... and makes this a step, which a clean tone can still beat
} // namespace segmenting

// Acting on the segmentation. The look-ahead rows; "With look-ahead ...".
namespace committing {
inline constexpr Seconds least_look_ahead = 60_ms; ///< with less, the live detector does better
inline constexpr Step stride = 6;                  ///< blocks between decisions: fewer than any tone has
inline constexpr Step reach = 12;                  ///< steps by which the rhythm and the grid can misplace a change
inline constexpr Step revision = 48;               ///< steps by which a later search may move a change back
inline constexpr Step shortest = 20;               ///< steps of a tone that must be left after such a move
inline constexpr Step longest_fit = 128;           ///< steps: tells the frequency to 0.05% at 0 dB
inline constexpr double tuning_errors = 3.5;       ///< errors beyond the limit that pass
inline constexpr float sure_nats = 12;             ///< a weaker fit may be on a peak of the noise
inline constexpr float residue_noise = 3;          ///< times the noise, plus ...
inline constexpr float residue_share = 0.4F;       ///< ... this share, as of a whistle, that a command may leave over
inline constexpr float last_nats = 16;             ///< that a tone must have if no tone follows: noise has up to 12
inline constexpr Step brief = 37;          ///< steps: a tone shorter than any command, as a hit or noise may make, ...
inline constexpr float pure_share = 0.03F; ///< ... may leave over only this share, and needs last_nats
inline constexpr Step longest_ride = 140;  ///< steps of another sound that Normal is kept through: three codec frames
inline constexpr float remnant_level = 0.16F; ///< share (−8 dB): what a codec makes of a lost packet is weaker, ...
inline constexpr Step longest_remnant = 74;   ///< ... and shorter than a picture, in steps
} // namespace committing

// Believing a tone that has appeared. "Speech is never a command", "Music ...", "Solo instruments ...", "A whistle
// ...".
namespace believing {
/// How clean a tone must be to be believed in a given time.
struct Grade {
    float residue; ///< share
    float rival;   ///< share, of the strongest other spectral line
    Seconds time;
};
inline constexpr Grade pure{0.001F, 0.001F, 20_ms};  ///< purer than any voice
inline constexpr Grade clean{0.02F, 0.004F, 130_ms}; ///< steady for longer than a clean vowel
inline constexpr Grade noisy{10, 0.1F, 500_ms};      ///< steady for longer than any vowel
inline constexpr Step glance = 40;                   ///< steps: 20 ms
inline constexpr Step glance_stride = 4;             ///< steps between glances
inline constexpr float hopeless_noise = 0.5F;        ///< noise (1 dB): on a worse line no glance is worth taking
inline constexpr float penalty = 0.2F;               ///< what a piece that fails takes away, where 1 is enough
inline constexpr double tuning_errors = 2.5;         ///< errors beyond a limit that pass
inline constexpr float level_errors = 3;
inline constexpr float steady_level = 0.1F;  ///< of the amplitude
inline constexpr float clean_level = 0.03F;  ///< of the amplitude
inline constexpr float beating_level = 0.5F; ///< of the amplitude: a whistle 10 dB down swings it by 0.32

// With look-ahead, a line that returns is not tried again in full: a source would run free for that long.
inline constexpr Step longest_break = 500;  ///< steps: a quarter of a second, several lost packets
inline constexpr float returning_level = 2; ///< of the power, either way: 3 dB

/// What depends on whether there is look-ahead.
struct Leniency {
    float whistle;    ///< share that one other tone may have
    float least_nats; ///< of a piece that counts
    float held_nats;  ///< of a command from before the line was believed
};
inline constexpr Leniency live{0.16F, 8, 15};        ///< a whistle 10 dB down, and 2 dB to spare
inline constexpr Leniency looking_ahead{0.4F, 5, 5}; ///< 6 dB down; and the search has already weeded out noise
inline constexpr float first_held_nats = 12;         ///< of the first such command
inline constexpr std::size_t most_spoilt = 3;        ///< such commands running may have been hit by something
inline constexpr Step shortest_held = 16;            ///< steps
inline constexpr float held_noise = 3;               ///< times the noise, plus ...
inline constexpr float held_share = 0.1F;            ///< ... this share, that one may have

inline constexpr Hertz far_below = 520_Hz;     ///< a whistle under this, or ...
inline constexpr Hertz far_above = 2150_Hz;    ///< ... over this, is mostly filtered out, and so may have ...
inline constexpr float far_whistle = 1.6F;     ///< ... this share
inline constexpr float second_whistle = 0.01F; ///< share: with two other lines it is a voice or a chord

inline constexpr int sequence_tones = 4;         ///< no four notes of the tempered scale are on our spacing ...
inline constexpr double sequence_tuning = 0.003; ///< ... to within this fraction of their frequency

inline constexpr float overtone = 3e-4F;        ///< share at twice the frequency (1.7%) that suggests an instrument
inline constexpr float strong_overtone = 0.01F; ///< share (10%): more than a line in working order adds
inline constexpr Hertz concert_pitch = 440_Hz;
inline constexpr double scale_tuning = 0.008;  ///< of the frequency: 14 cents, as near as most notes are played
inline constexpr double exact_tuning = 0.0025; ///< of the frequency: two crystals and a carrier system keep to this
inline constexpr double steady_pitch = 0.0005; ///< of the frequency: less than a player can hold
inline constexpr double vibrato = 0.003;       ///< of the frequency: more than a tape's wow, and half a usual vibrato
inline constexpr Seconds longest_note = 2.5_s; ///< what may be a note, and is off our tuning, must last this long

inline constexpr Hertz lowest_rival = 280_Hz; ///< above mains hum and its first few harmonics
inline constexpr double highest_rival = 1.85; ///< times the tone's frequency: below its own harmonics
inline constexpr double main_lobe = 2.7;      ///< bins of the Hann window, to where it is 35 dB down
inline constexpr float prominence = 20;       ///< a bin of noise exceeds this many medians about once in 2²⁰
} // namespace believing

} // namespace natlock::decoding
