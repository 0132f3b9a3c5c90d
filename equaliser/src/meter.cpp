#include <natlock/equaliser/lineup.hpp>

#include "frames.hpp"
#include "raw_measurement.hpp"
#include "sequence.hpp"

#include <natlock/internal/resampler.hpp>

#include <natlock/internal/resampler.hpp>

#include <algorithm>
#include <deque>
#include <utility>

namespace natlock {
namespace {

using namespace equaliser;

constexpr int frames_in(Seconds time) {
    return static_cast<int>((time + frame_length / 2) / frame_length);
}

constexpr int comb_frames = frames_in(comb_length);
constexpr int tone_frames = frames_in(tone_length);
constexpr int sequence_frames = frames_in(sounding_length);
/// More than the tones alone can give, or the combs alone.
constexpr int least_match = sequence_frames * 5 / 8;
/// The match must have been falling for this long before its peak is believed.
constexpr int frames_past_peak = 2;
/// This much of the comb cannot be chance.
constexpr int sure_comb_frames = 5;
/// A tone switched by hand is measured over no more than this.
constexpr int most_switched_frames = frames_in(4_s);
constexpr std::size_t longest_block = 8192;
/// A sequence, the time taken to find it, and the longest block that may have come since.
constexpr Seconds recording_length = sequence_length + 2_s + longest_block / lowest_sample_rate;

Sound expected_sound(int frame) {
    const int tone = (frame - comb_frames) / tone_frames;
    return frame < comb_frames || tone >= static_cast<int>(tone_count)
               ? comb_sound
               : Sound{all_tones[static_cast<std::size_t>(tone)]};
}

} // namespace

struct LineupMeter::State {
    State(Hertz rate, Dbfs sent_level) : sample_rate{rate} { switched.sent_level = sent_level; }

    Hertz sample_rate;
    RawMeasurement switched;
    Resampler resampler{sample_rate, meter_rate};
    SampleHistory recording{to_samples(recording_length, meter_rate)};
    RealFft fft{static_cast<std::size_t>(to_samples(frame_length, meter_rate))};
    std::int64_t frames = 0;
    std::deque<Sound> sounds = std::deque<Sound>(sequence_frames);
    int run = 0; ///< of frames like the last
    std::array<int, tone_count> longest_run{};
    int best_match = 0;
    std::int64_t best_match_frame = 0;
    std::int64_t sequence_heard_until = 0;
    std::optional<LineMeasurement> kept{};
    std::optional<LineMeasurement> latest{}; ///< until process() has given it

    [[nodiscard]] static Seconds time_of(std::int64_t frame) { return frame_length * static_cast<double>(frame); }

    /// Keeps the longest stretch of each tone, in case no sequence comes.
    void end_run() {
        const Command tone = sounds.back().tone;
        if (tone != Command::no_tone && run >= 2 && run > longest_run[index_of(tone)]) {
            const auto found =
                measure_steady_tone(excerpt(recording, time_of(frames - run - 1), time_of(run + 2)), tone);
            std::optional<SteadyTone>& best = switched.tones[index_of(tone)];
            if (found && (!best || found->measured > best->measured)) {
                best = found;
                longest_run[index_of(tone)] = frames_in(found->measured);
                switched.signal = LineMeasurement::Signal::switched_tones;
            }
        }
        run = 0;
    }

    void take(Sound sound) {
        if (sound != sounds.back() || run == most_switched_frames) {
            end_run();
        }
        sounds.pop_front();
        sounds.push_back(sound);
        ++frames;
        if (++run == sure_comb_frames && sound.is_comb) {
            switched.cut_short = true;
            sequence_heard_until = frames + sequence_frames;
        }
    }

    /// Measures a sequence once the last frames have matched it as well as they will.
    void search() {
        int match = 0;
        for (int frame = 0; frame < sequence_frames; ++frame) {
            match += sounds[static_cast<std::size_t>(frame)] == expected_sound(frame) ? 1 : 0;
        }
        if (match > best_match) {
            best_match = match;
            best_match_frame = frames;
        }
        if (frames < best_match_frame + frames_past_peak || std::exchange(best_match, 0) < least_match) {
            return;
        }
        end_run();
        std::fill(sounds.begin(), sounds.end(), Sound{});
        sequence_heard_until = 0;
        const Seconds start = time_of(best_match_frame - sequence_frames);
        LineMeasurement found = measurement_of(measure_sequence(recording, start, switched.sent_level), sample_rate);
        if (!kept || (!kept->whole && (found.whole || found.tones.size() >= kept->tones.size()))) {
            kept = found;
        }
        latest = std::move(found);
    }

    void next_frame() {
        std::vector<float> frame = excerpt(recording, time_of(frames), frame_length);
        const auto range = std::minmax_element(frame.begin(), frame.end());
        switched.loudest = std::max(switched.loudest, sine_level((*range.second - *range.first) / 2));
        take(classify(fft, std::move(frame)));
        search();
    }

    void hear(std::span<const float> samples) {
        recording.add(samples);
        while (to_seconds(recording.end(), meter_rate) >= time_of(frames + 1)) {
            next_frame();
        }
    }
};

LineupMeter::LineupMeter(Hertz sample_rate, Dbfs sent_level)
    : state_{std::make_unique<State>(checked_sample_rate(sample_rate), sent_level)} {}

LineupMeter::LineupMeter(LineupMeter&& other) noexcept = default;
LineupMeter& LineupMeter::operator=(LineupMeter&& other) noexcept = default;
LineupMeter::~LineupMeter() = default;

std::optional<LineMeasurement> LineupMeter::process(std::span<const float> samples) {
    std::array<float, longest_block> block;
    while (!samples.empty()) {
        const std::size_t count = std::min(samples.size(), block.size());
        // What is not a number, or so large that its square could overflow, counts as silence.
        std::transform(samples.data(), samples.data() + count, block.begin(),
                       [](float x) { return std::abs(x) <= 1e9F ? x : 0; });
        state_->hear(state_->resampler.process(std::span{block}.first(count)));
        samples = samples.subspan(count);
    }
    return std::exchange(state_->latest, std::nullopt);
}

bool LineupMeter::hearing_sequence() const noexcept {
    return state_->frames < state_->sequence_heard_until;
}

LineMeasurement LineupMeter::finish() {
    State& state = *state_;
    state.hear(state.resampler.finish());
    // Silence follows, for as long as a sequence that has been cut off could go on.
    for (int frame = 0; frame < sequence_frames - least_match + 2 * frames_past_peak; ++frame) {
        state.next_frame();
    }
    state.latest.reset();
    if (state.kept) {
        return *state.kept;
    }
    if (state.switched.cut_short) {
        state.switched.signal = LineMeasurement::Signal::sequence;
    }
    return measurement_of(state.switched, state.sample_rate);
}

} // namespace natlock
