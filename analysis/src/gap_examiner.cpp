#include "gap_examiner.hpp"

#include "spectral_peak.hpp"

#include <numeric>

namespace natlock::analysis {
namespace {

constexpr Seconds longest_hop = 250_ms;
/// A tone at 0 dB signal to noise has 0.46 of the power up to 4 kHz.
constexpr double least_share_of_tone = 0.4;
/// A voice holds no note for so long within this range.
constexpr Seconds shortest_lone_tone = 400_ms;
constexpr Hertz steady_range = 4_Hz;

} // namespace

GapExaminer::GapExaminer(Hertz sample_rate, Dbfs threshold)
    : sample_rate_{sample_rate}, least_power_{std::pow(sine_amplitude(threshold), 2)}, spectrum_{sample_rate} {}

void GapExaminer::start(SampleCount at) {
    gap_start_ = position_ = last_look_ = at;
    dropout_ = {at};
    tone_.reset();
}

GapExaminer::Look GapExaminer::look_at(std::span<const float> frame) {
    const SpectralPeak peak = strongest_sine(spectrum_, frame);
    Look look{peak.total_power};
    if (peak.power >= least_power_ && peak.power >= least_share_of_tone * look.power && std::isfinite(peak.power)) {
        const Hertz tone = peak.frequency;
        if (std::none_of(all_tones.begin(), all_tones.end(), [tone](Command command) {
                return abs(tone - frequency_of(command)) <= off_frequency_limit;
            })) {
            look = {peak.power, tone};
        }
    }
    return look;
}

void GapExaminer::examine(const SampleHistory& history, SampleCount until, Callback<Fault> on_fault) {
    const SampleCount length = frame_length();
    for (position_ = std::max(position_, history.begin()); position_ + length <= until;) {
        const Look look = look_at(history.frame(position_, length));
        const SampleCount edge = position_ == gap_start_ ? position_ : (last_look_ + length + position_) / 2;
        if (tone_ && (!look.tone || abs(*look.tone - tone_->tone_sum / tone_->looks) > steady_range)) {
            end_tone(edge, false, on_fault);
        }
        if (look.tone && !tone_) {
            tone_ = {edge};
        }
        Piece& piece = tone_ ? *tone_ : dropout_;
        ++piece.looks;
        piece.power_sum += look.power;
        piece.tone_sum += look.tone.value_or(0_Hz);
        last_look_ = position_;
        position_ += std::clamp((position_ - dropout_.start) / 4, length, to_samples(longest_hop, sample_rate_));
    }
}

/// A tone counts if it lasts, or if it is most of a short gap. Otherwise it is part of the dropout.
void GapExaminer::end_tone(SampleCount end, bool at_end_of_gap, Callback<Fault> on_fault) {
    Piece tone = *tone_;
    tone_.reset();
    const SampleCount blur = 2 * frame_length();
    const bool alone = tone.start - dropout_.start < blur;
    const bool lasts = to_seconds(end - tone.start, sample_rate_) >= shortest_lone_tone && tone.looks >= 3;
    if (!lasts && !(alone && at_end_of_gap && tone.looks >= dropout_.looks)) {
        dropout_.looks += tone.looks;
        dropout_.power_sum += tone.power_sum;
        return;
    }
    if (alone) {
        tone.start = dropout_.start;
    } else {
        report(FaultKind::dropout, dropout_, tone.start, on_fault);
    }
    report(FaultKind::off_frequency, tone, end, on_fault);
    dropout_ = {end};
}

void GapExaminer::finish(const SampleHistory& history, SampleCount end, Callback<Fault> on_fault) {
    examine(history, end, on_fault);
    if (tone_) {
        end_tone(end, true, on_fault);
    }
    if (dropout_.looks == 0 && dropout_.start == gap_start_ && end > gap_start_ && gap_start_ >= history.begin()) {
        // Too short for a spectrum. The middle half is clear of the tones' fades.
        const SampleCount quarter = (end - gap_start_) / 4;
        const std::span<const float> middle = history.frame(gap_start_ + quarter, end - gap_start_ - 2 * quarter);
        dropout_.looks = static_cast<double>(middle.size());
        dropout_.power_sum = 2 * std::inner_product(middle.begin(), middle.end(), middle.begin(), 0.0);
    }
    if (dropout_.start == gap_start_ || end - dropout_.start >= 2 * frame_length()) {
        report(FaultKind::dropout, dropout_, end, on_fault);
    }
}

void GapExaminer::report(FaultKind kind, const Piece& piece, SampleCount end, Callback<Fault> on_fault) const {
    const double looks = std::max(piece.looks, 1.0);
    on_fault({.kind = kind,
              .start = to_seconds(piece.start, sample_rate_),
              .duration = to_seconds(end - piece.start, sample_rate_),
              .level = sine_level(std::sqrt(piece.power_sum / looks)),
              .frequency = piece.tone_sum / looks});
}

} // namespace natlock::analysis
