#include "hit_detector.hpp"

#include "frame_sums.hpp"

namespace natlock::analysis {
namespace {

constexpr Seconds frame_time = 4_ms;
/// The line rings at a change of tone, so this much each side of one is left out.
constexpr Seconds change_guard = 3_ms;
/// Hits that follow one another more closely count as one.
constexpr Seconds dead_time = 100_ms;

// A frame is disturbed if it passes both a multiple of the usual power, which noise alone reaches less than once a
// day, and a share of the tone's power.
constexpr double jump_over_usual = 25;
constexpr double least_jump = 0.02;
constexpr double residue_over_usual = 8;
constexpr double least_residue = 0.02;

constexpr SampleCount learning_frames = 128;
constexpr SampleCount frames_before_listening = 32;
/// A tone that falls to this share of its power is missing.
constexpr double missing_power = 0.1;
/// The power of a sample that has reached full scale, even in G.711.
constexpr float clipping_power = 0.96F;

double power_of(std::complex<double> phasor) {
    return phasor.real() * phasor.real() + phasor.imag() * phasor.imag();
}

Dbfs level_of(double power) {
    return sine_level(std::sqrt(power));
}

} // namespace

HitDetector::HitDetector(Hertz sample_rate)
    : sample_rate_{sample_rate}, length_{to_samples(frame_time / frame_multiple, sample_rate) *
                                         static_cast<SampleCount>(frame_multiple)} {
    for (const Command command : all_tones) {
        Tone& tone = tones_[index_of(command)];
        const double step = two_pi * (frequency_of(command) / sample_rate);
        double cosine_squares = 0;
        for (SampleCount i = 0; i < length_; ++i) {
            const double angle = step * static_cast<double>(2 * i + 1 - length_) / 2;
            tone.cosines.push_back(static_cast<float>(std::cos(angle)));
            tone.sines.push_back(static_cast<float>(std::sin(angle)));
            cosine_squares += std::cos(angle) * std::cos(angle);
        }
        tone.cosine_scale = 1 / cosine_squares;
        tone.sine_scale = 1 / (static_cast<double>(length_) - cosine_squares);
        tone.turn = std::polar(1.0, step * static_cast<double>(length_));
    }
}

void HitDetector::start(Command tone, SampleCount at) {
    tone_ = index_of(tone);
    position_ = at + to_samples(change_guard, sample_rate_);
    frames_of_tone_ = 0;
    armed_ = false;
    disturbance_.reset();
}

void HitDetector::examine(const SampleHistory& history, SampleCount until, Callback<Fault> on_fault) {
    if (position_ < history.begin()) {
        start(all_tones[tone_], history.begin());
    }
    const Tone& tone = tones_[tone_];
    for (until -= to_samples(change_guard, sample_rate_); position_ + length_ <= until; position_ += length_) {
        const FrameSums sums = sum_frame(history.frame(position_, length_), tone.cosines.data(), tone.sines.data());
        if (sums.peak >= clipping_power && clipped_frames_++ == 0) {
            first_clipped_ = position_;
        }
        const Phasor fit{sums.cosine * tone.cosine_scale, -sums.sine * tone.sine_scale};
        const double left = sums.squares - fit.real() * sums.cosine + fit.imag() * sums.sine;
        if (std::isfinite(left)) {
            take_frame(fit, std::max(2 * left / static_cast<double>(length_), 0.0), on_fault);
        }
    }
}

void HitDetector::finish(Callback<Fault> on_fault) {
    if (disturbance_ && disturbance_->frames >= 2 && disturbance_->tone_is_back) {
        report(earlier_.front(), on_fault);
    }
    disturbance_.reset();
}

void HitDetector::take_frame(Phasor tone, double residue, Callback<Fault> on_fault) {
    Phasor& slip = slips_[tone_];
    if (frames_of_tone_ % frames_before_listening == 0 && !disturbance_) {
        turn_ = tones_[tone_].turn * (slip.real() > 0 ? slip / std::sqrt(power_of(slip)) : 1);
    }
    // A step within a frame shows in full only against the frame before last.
    const auto [last, before_last] = earlier_;
    earlier_ = {tone, last};
    if (++frames_of_tone_ <= 2) {
        return;
    }
    const Phasor expected = before_last * turn_ * turn_;
    const double power = power_of(disturbance_ ? disturbance_->before : expected);
    const double jump = power_of(tone - expected);
    const double jump_limit = std::max(jump_over_usual * usual_jump_, least_jump * power);
    const double residue_limit = std::max(residue_over_usual * usual_residue_, least_residue * power);
    const bool missing = disturbance_ && power_of(tone) < missing_power * power;
    const bool calm = jump <= jump_limit && residue <= residue_limit;

    // One hit must not raise the usual powers much, but a lasting rise in noise must.
    const bool listening = frames_learnt_ >= frames_before_listening;
    frames_learnt_ = std::min(frames_learnt_ + 1, learning_frames);
    const double weight = 1 / static_cast<double>(frames_learnt_);
    usual_jump_ += weight * ((listening ? std::min(jump, jump_limit / 4) : jump) - usual_jump_);
    usual_residue_ += weight * ((listening ? std::min(residue, residue_limit / 2) : residue) - usual_residue_);
    if (!disturbance_ && (calm || !armed_)) {
        slip += (tone * std::conj(last * tones_[tone_].turn) - slip) / static_cast<double>(learning_frames);
        armed_ = calm && listening;
        return;
    }

    if (!disturbance_) {
        disturbance_ = {.start = position_, .before = before_last * turn_, .least_power = power};
    }
    Disturbance& hit = *disturbance_;
    hit.before *= turn_;
    // A tone that stays weak and steady has not dropped out: its level has changed.
    if (calm && (!missing || to_seconds(position_ - hit.start, sample_rate_) > dead_time)) {
        report(tone, on_fault);
        disturbance_.reset();
        return;
    }
    ++hit.frames;
    hit.tone_is_back = !missing && residue <= residue_limit;
    hit.worst_residue = std::max(hit.worst_residue, residue);
    hit.least_power = std::min(hit.least_power, power_of(tone) + std::max(residue - usual_residue_, 0.0));
    hit.missing_frames += 1 - std::min(std::sqrt(power_of(tone) / power), 1.0);
}

void HitDetector::report(Phasor after, Callback<Fault> on_fault) {
    const Disturbance& hit = *disturbance_;
    const Seconds frame = to_seconds(length_, sample_rate_);
    const double power = power_of(hit.before);
    Fault fault{.start = to_seconds(hit.start, sample_rate_),
                .duration = frame * static_cast<double>(std::max<SampleCount>(hit.frames - 2, 1)),
                .ridden_through = true,
                .level = level_of(hit.worst_residue),
                .phase = from_radians(std::arg(after / hit.before)),
                .gain = from_power_ratio(power_of(after) / power)};
    // A step must also stand clear of the noise on the two frames that measure it.
    const bool stepped = power_of(after - hit.before) > jump_over_usual / 2 * usual_jump_;
    if (hit.least_power < missing_power * power && power_of(after) >= missing_power * power) {
        fault.kind = FaultKind::dropout;
        fault.duration = frame * hit.missing_frames;
        fault.level = level_of(hit.least_power);
    } else if (stepped && abs(fault.gain) >= least_gain_hit &&
               abs(fault.gain) / least_gain_hit > abs(fault.phase) / least_phase_hit) {
        fault.kind = FaultKind::gain_hit;
    } else if (stepped && abs(fault.phase) >= least_phase_hit) {
        fault.kind = FaultKind::phase_hit;
    } else if (hit.worst_residue > std::max(residue_over_usual * usual_residue_, least_residue * power)) {
        fault.kind = FaultKind::click;
    } else {
        return;
    }
    if (hit.start >= deaf_until_ || fault.kind == FaultKind::dropout) {
        deaf_until_ = hit.start + to_samples(dead_time, sample_rate_);
        on_fault(fault);
    }
}

} // namespace natlock::analysis
