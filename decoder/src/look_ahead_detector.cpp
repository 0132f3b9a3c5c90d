#include "look_ahead_detector.hpp"

namespace natlock::decoding {
namespace {

constexpr Step decision_stride = committing::stride * segmenting::block;

} // namespace

LookAheadDetector::LookAheadDetector(const FrontEnd& front_end, SegmentMeter& meter, Step look_ahead)
    : front_end_{front_end}, meter_{meter}, segmenter_{front_end, look_ahead + committing::revision},
      lag_{look_ahead - decision_stride - Segmenter::steps_ahead - committing::reach - 2 * limits::smear} {}

void LookAheadDetector::reset() {
    segmenter_.reset();
    now_ = 0;
    judged_ = 0;
}

void LookAheadDetector::advance(Step end) {
    for (const bool had_tone = meter_.has_tone(); now_ < end && meter_.has_tone() == had_tone;) {
        const Step due = segmenter_.end() + decision_stride + Segmenter::steps_ahead;
        now_ = std::min(end, due);
        if (now_ == due) {
            segmenter_.adapt(meter_.line(), meter_.threshold_power() / 2);
            for (Step block = 0; block < committing::stride; ++block) {
                segmenter_.add_block();
            }
            judge(segmenter_.end() - lag_);
        }
    }
}

bool LookAheadDetector::judge_more() {
    segmenter_.adapt(meter_.line(), meter_.threshold_power() / 2);
    while (segmenter_.end() + segmenting::block <= now_) {
        segmenter_.add_block(); // the front end gives silence beyond its last step
    }
    if (judged_ + 1 >= segmenter_.end()) {
        return false;
    }
    judge(std::min(judged_ + decision_stride, segmenter_.end() - 1));
    return true;
}

void LookAheadDetector::finish() {
    if (meter_.has_tone()) {
        meter_.close(now_, progress());
    }
}

void LookAheadDetector::judge(Step step) {
    if (step < 0) {
        return;
    }
    judged_ = step;
    const Segment& segment = meter_.segment();
    Run run = segmenter_.run_at(step, step - committing::revision);
    if (run.command == segment.tone) {
        tone_end_ = run.end;
    } else {
        // The best account may have changed since the last decision, which stands.
        run.start =
            std::max(run.start, meter_.has_tone() ? std::max(segment.start + committing::shortest, segment.measured)
                                                  : meter_.silent_since());
        if (run.end - run.start >= committing::shortest) {
            follow(run);
        }
    }
    while (meter_.has_tone() && std::min(step, tone_end_) >= meter_.piece_due()) {
        meter_.measure_piece(progress());
    }
}

void LookAheadDetector::follow(const Run& run) {
    if (const auto sighting = run.command == Command::no_tone ? std::nullopt : check(run)) {
        tone_end_ = run.end;
        meter_.change(*sighting, SegmentMeter::Placing::at_once, progress());
    } else if (meter_.has_tone()) {
        meter_.stop(run.start - committing::reach, run.start + committing::reach, progress());
    }
}

/// The segmenter leans toward the rhythm. On a quiet line the signal alone says more.
Step LookAheadDetector::refined_start(const Run& run) const {
    const Segment& old = meter_.segment();
    const Step from = std::max(run.start - committing::reach - limits::smear, old.start + 1);
    const Step to = run.start + committing::reach + limits::smear;
    const Splits splits = meter_.line().search(old.tone, from, to);
    const Step start = to - static_cast<Step>(splits.length[index_of(run.command)]);
    return std::abs(start - run.start) < committing::reach ? start : run.start;
}

std::optional<Sighting> LookAheadDetector::check(const Run& run) const {
    const LineMemory& line = meter_.line();
    const Command tone = run.command;
    const bool starts_line = !meter_.has_tone();
    const float old_power = meter_.segment().power;
    const bool quiet = line.noise() <= tracking::noisy * old_power;
    const Step start = quiet && !starts_line ? refined_start(run) : run.start;
    // After silence the filter's first trace of the tone may have been counted.
    const Step from = start + (starts_line ? 2 : 1) * limits::smear;
    const Step to = std::clamp(run.end - (quiet ? committing::reach : limits::smear),
                               std::min(from + 2 * limits::smear, now_), from + committing::longest_fit);
    if (to - from < fitting::shortest) {
        return std::nullopt;
    }

    const float noise_power = line.noise() * front_end_.noise_power();
    const auto passes = [&](const ToneFit& fit) {
        return line.in_tune(tone, fit, starts_line ? 1 : committing::tuning_errors) &&
               meter_.above_threshold(tone, fit.power / (starts_line ? 1 : limits::hysteresis)) &&
               (starts_line ||
                (line.has_plausible_level(tone, fit, old_power) &&
                 fit.residue <= committing::residue_noise * noise_power + committing::residue_share * fit.power));
    };
    const auto sighting_of = [&](const ToneFit& fit) { return Sighting{tone, start, fit, committing::reach}; };

    const ToneFit whole = line.fit(tone, from, to);
    if (run.before_no_tone && whole.energy() < committing::last_nats * line.noise()) {
        return std::nullopt;
    }
    if (passes(whole)) {
        return sighting_of(whole);
    }
    // A phase hit or a click spoils a fit, but only one of its halves. A fit that is pure has failed for good.
    const bool pure = whole.energy() >= committing::sure_nats * line.noise() &&
                      whole.residue <= learning::unbroken_noise * noise_power + learning::pure_share * whole.power;
    const Step middle = (from + to) / 2;
    if (!pure && !starts_line && middle - from >= 2 * fitting::shortest) {
        for (const ToneFit& half : {line.fit(tone, from, middle), line.fit(tone, middle, to)}) {
            if (passes(half)) {
                return sighting_of(half);
            }
        }
    }
    return std::nullopt;
}

} // namespace natlock::decoding
