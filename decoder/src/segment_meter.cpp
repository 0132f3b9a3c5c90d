#include "segment_meter.hpp"

#include "edges.hpp"

#include <utility>

namespace natlock::decoding {

SegmentMeter::SegmentMeter(const FrontEnd& front_end, Dbfs threshold, Listener& listener)
    : front_end_{front_end}, listener_{listener}, line_{front_end} {
    set_threshold(threshold);
    for (const Command tone : all_tones) {
        power_gains_[index_of(tone)] = static_cast<float>(std::pow(front_end.gain(tone, frequency_of(tone)), 2));
    }
}

void SegmentMeter::set_threshold(Dbfs threshold) {
    threshold_power_ = static_cast<float>(std::pow(sine_amplitude(threshold), 2));
}

bool SegmentMeter::above_threshold(Command tone, float power) const {
    return power >= threshold_power_ * power_gains_[index_of(tone)];
}

void SegmentMeter::reset() {
    line_.forget();
    silent_since_ = 0;
    segment_ = {};
}

bool SegmentMeter::change(const Sighting& sighting, Placing placing, Progress progress) {
    if (!has_tone()) {
        line_.start(sighting.tone, sighting.fit);
    } else if (!close(sighting.start, progress)) {
        return false;
    }
    previous_ = segment_.latest;
    // A fit just long enough to decide on is a poor guide to the level.
    const float known = line_.power(sighting.tone) > 0 ? line_.power(sighting.tone) : segment_.power;
    segment_ = {.tone = sighting.tone,
                .start = sighting.start,
                .reach = sighting.reach,
                .decided = progress.now - 1,
                .power = known > 0 && line_.has_power(sighting.fit, known) ? known : sighting.fit.power,
                .measured = sighting.start + limits::smear,
                .latest = sighting.fit};
    offsets_ = 0;
    was_off_ = false;
    if (placing == Placing::at_once) {
        place(sighting.fit, progress.now);
    }
    listener_.changed(segment_);
    return true;
}

bool SegmentMeter::measure(Step to, Progress progress) {
    const Measurement measurement = line_.measure(segment_.tone, segment_.measured, to);
    const ToneFit& fit = measurement.fit;
    const float at_most = measurement.power + learning::weak_nats * line_.noise() / fit.length();
    const bool too_weak = !above_threshold(segment_.tone, at_most / limits::hysteresis) && progress.seen >= to;
    if (is_off_frequency(measurement) || too_weak) {
        give_up(segment_.placed ? std::llround(front_end_.moment_of(static_cast<double>(fit.from)))
                                : place_start(fit, progress.now),
                progress.judged, progress.now);
        return false;
    }
    place(fit, progress.now);
    segment_.measured = to;
    segment_.latest = fit;
    segment_.power = std::max(line_.power(segment_.tone), tiny_power);
    segment_.steps += fit.length();
    segment_.power_sum += measurement.power * fit.length();
    segment_.noise_sum += measurement.noise * fit.length();
    const double weight = fit.energy() * fit.length() * fit.length() / line_.noise_in(fit);
    segment_.turn_weight += weight;
    segment_.turn_sum += weight * fit.turn;
    listener_.measured(measurement);
    return true;
}

bool SegmentMeter::is_off_frequency(const Measurement& measurement) {
    // A phase hit also shifts the frequency of a fit, but leaves it impure. In noise, several fits must agree.
    const ToneFit& fit = measurement.fit;
    if (!measurement.unbroken || fit.to - fit.from < learning::last_piece) {
        return false;
    }
    offsets_ = std::min(offsets_ + 1, learning::memory);
    recent_offset_ += (line_.offset(segment_.tone, fit) - recent_offset_) / offsets_;
    const bool off = !line_.in_tune(segment_.tone, fit, learning::off_errors);
    if (std::exchange(was_off_, off) ? off : off && fit.residue < learning::pure_share * fit.power) {
        return true;
    }
    const double beyond = std::abs(recent_offset_) - limits::tuning;
    return offsets_ > 1 && beyond > 0 &&
           beyond > learning::mean_off_errors * line_.offset_error(segment_.tone, fit) / std::sqrt(offsets_);
}

void SegmentMeter::place(const ToneFit& head, Step now) {
    if (!std::exchange(segment_.placed, true)) {
        segment_.start_sample = place_start(head, now);
        listener_.placed(segment_.tone, segment_.start_sample, segment_.decided);
    }
}

SampleCount SegmentMeter::place_start(const ToneFit& head, Step now) const {
    if (previous_.power > 0) {
        const float noise = std::max(line_.noise(), placing::noise_floor * head.power);
        return place_change(front_end_, previous_, head, segment_.start, segment_.reach, noise);
    }
    const Step earliest = std::max({segment_.start - placing::longest_reach, silent_since_ - limits::smear,
                                    now - front_end_.memory() + 4 * limits::smear});
    const Step split = best_split(front_end_, {}, head, std::min(earliest, head.from),
                                  std::min(head.from + placing::longest_reach, head.to));
    return place_edge(front_end_, head, Edge::start, split, front_end_.last_sample_of(now - 1));
}

bool SegmentMeter::close(Step end, Progress progress) {
    if (end - limits::smear - segment_.measured >= fitting::shortest && !measure(end - limits::smear, progress)) {
        return false;
    }
    place(segment_.latest, progress.now);
    listener_.ended(segment_);
    return true;
}

void SegmentMeter::stop(Step sure, Step gone, Progress progress) {
    // Carry a fit from where the tone was surely there, to find where it stopped.
    const Step from = std::max(sure - learning::piece, segment_.start + limits::smear);
    const ToneFit tail = sure - from > segment_.latest.to - segment_.latest.from || sure - from >= learning::last_piece
                             ? line_.fit(segment_.tone, from, sure)
                             : segment_.latest;
    const Step end = best_split(front_end_, tail, {}, std::max(sure - limits::smear, segment_.start), gone);
    if (close(end, progress)) {
        segment_.placed = false;
        give_up(place_edge(front_end_, tail, Edge::end, end, front_end_.last_sample_of(progress.now - 1)), end,
                progress.now);
    }
}

void SegmentMeter::give_up(SampleCount end, Step silent_since, Step now) {
    if (segment_.placed) {
        listener_.ended(segment_);
    }
    segment_ = {};
    segment_.decided = now - 1;
    segment_.placed = true;
    segment_.start_sample = end;
    silent_since_ = silent_since;
    line_.forget();
    listener_.placed(Command::no_tone, end, segment_.decided);
    listener_.changed(segment_);
}

} // namespace natlock::decoding
