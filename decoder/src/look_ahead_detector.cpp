#include "look_ahead_detector.hpp"

#include "click_blanker.hpp"

namespace natlock::decoding {
namespace {

constexpr Step decision_stride = committing::stride * segmenting::block;

} // namespace

LookAheadDetector::LookAheadDetector(FrontEnd& front_end, SegmentMeter& meter, Step look_ahead)
    : front_end_{front_end}, meter_{meter}, segmenter_{front_end, look_ahead + committing::revision},
      lag_{look_ahead - decision_stride - Segmenter::steps_ahead - committing::reach - 2 * limits::smear} {}

void LookAheadDetector::reset() {
    segmenter_.reset();
    now_ = 0;
    judged_ = 0;
    riding_until_ = 0;
}

void LookAheadDetector::advance(Step end) {
    for (const bool had_tone = meter_.has_tone(); now_ < end && meter_.has_tone() == had_tone;) {
        const Step due = segmenter_.end() + decision_stride + Segmenter::steps_ahead;
        now_ = std::min(end, due);
        if (now_ == due) {
            blank_clicks();
            adapt();
            for (Step block = 0; block < committing::stride; ++block) {
                segmenter_.add_block();
            }
            judge(segmenter_.end() - lag_);
        }
    }
}

void LookAheadDetector::adapt() {
    const Segment& segment = meter_.segment();
    segmenter_.adapt(meter_.line(), meter_.threshold_power() / 2,
                     is_idle() ? segmenting::idle_change_cost(meter_.line().noise() / segment.power)
                               : segmenting::change_cost);
}

void LookAheadDetector::blank_clicks() {
    const float usual = usual_power(front_end_, meter_.segment().power, meter_.line().noise());
    const Window peaks = front_end_.window(now_ - decision_stride - clicks::width / 2, now_ - clicks::width / 2);
    int loud = 0;
    for (Step i = 0; i < decision_stride; ++i) {
        loud += power_of(value_at(peaks, i)) > clicks::peak * usual ? 1 : 0;
    }
    for (Step end = now_ - decision_stride + 1; loud > 0 && meter_.has_tone() && end <= now_; ++end) {
        blank_click(front_end_, end, usual);
    }
}

bool LookAheadDetector::judge_more() {
    adapt();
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
    } else if (step >= riding_until_) {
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
    const auto sighting = run.command == Command::no_tone ? std::nullopt : check(run);
    // A hit or a lost packet may leave a short stretch like another tone. Riding through it is safe on Normal.
    const bool on_normal = meter_.segment().tone == Command::normal;
    const bool can_ride =
        meter_.has_tone() && run.command != Command::no_tone && run.end < segmenter_.end() &&
        run.end - tone_end_ < (on_normal ? committing::longest_ride : committing::brief + committing::reach);
    if (sighting && !(can_ride && on_normal && is_remnant(run, sighting->fit))) {
        tone_end_ = run.end;
        meter_.change(*sighting, SegmentMeter::Placing::at_once, progress());
    } else if (can_ride && !run.before_no_tone && (on_normal || is_brief(run))) {
        riding_until_ = run.end;
    } else if (meter_.has_tone()) {
        const Step sure = std::clamp(tone_end_, run.start - committing::longest_ride, run.start);
        meter_.stop(sure - committing::reach, run.start + committing::reach, progress());
    }
}

/// Whether a tone is shorter than a picture, and either far weaker than it should be or an impure step on an idle line.
/// Only Fast is sent in parts of a picture.
bool LookAheadDetector::is_remnant(const Run& run, const ToneFit& fit) const {
    const float known = meter_.line().power(run.command);
    return run.end - run.start < committing::longest_remnant &&
           (fit.power < committing::remnant_level * (known > 0 ? known : meter_.segment().power) ||
            (is_idle() && !is_fast(run.command) && is_impure(fit)));
}

bool LookAheadDetector::is_impure(const ToneFit& fit) const {
    return fit.residue > committing::residue_noise * meter_.line().noise() * front_end_.noise_power() +
                             committing::pure_share * fit.power;
}

/// The segmenter leans toward the rhythm, and gives the first tone whatever came just before it. On a quiet line the
/// signal alone says more.
Step LookAheadDetector::refined_start(const Run& run) const {
    const Segment& old = meter_.segment();
    const Step reach = meter_.has_tone() ? committing::reach : committing::shortest;
    const Step from =
        std::max(run.start - reach - limits::smear, meter_.has_tone() ? old.start + 1 : meter_.silent_since());
    const Step to = std::min(run.start + (meter_.has_tone() ? reach + limits::smear : 2 * reach), run.end);
    const Splits splits = meter_.line().search(old.tone, from, to);
    const Step start = to - static_cast<Step>(splits.length[index_of(run.command)]);
    return std::abs(start - run.start) < reach ? start : run.start;
}

std::optional<Sighting> LookAheadDetector::check(const Run& run) const {
    const LineMemory& line = meter_.line();
    const Command tone = run.command;
    const bool starts_line = !meter_.has_tone();
    const float old_power = meter_.segment().power;
    const bool quiet = line.noise() <= tracking::noisy * old_power;
    const Step start = quiet ? refined_start(run) : run.start;
    const Step from = start + limits::smear;
    // The newest steps may be of a next tone that is still too short to have a segment.
    const Step end = std::min(run.end, segmenter_.end() - (quiet ? segmenting::shortest * segmenting::block : 0));
    const Step to = std::clamp(end - (quiet ? committing::reach : limits::smear),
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
    const bool brief = is_brief(run) && !starts_line;
    if (((run.before_no_tone || brief) && whole.energy() < committing::last_nats * line.noise()) ||
        (brief && (is_impure(whole) || !line.in_tune(tone, whole, 1)))) {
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
