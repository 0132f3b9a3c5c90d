#include "follower.hpp"

#include "edges.hpp"

#include <algorithm>
#include <utility>

namespace natlock::decoding {
namespace {

// All in steps of about 0.5 ms.
constexpr Step hunt_stride = 8;
constexpr Step hunt_length = 72;
constexpr Step confirm_stride = 4;
/// A long tone is measured in pieces of this length, always leaving enough for a good fit at its end.
constexpr Step piece = 64;
constexpr Step last_piece = 32;
constexpr Step shortest_fit = 4;
/// No change can be decided this soon after the tone stops fitting, so there is no need to search.
constexpr Step too_soon = 4;
/// The extra time given to a new tone that leads but has not yet proved itself.
constexpr Step extra_patience = 36;

/// A tone that is being followed may sink 1 dB under the threshold.
constexpr float threshold_hysteresis = 0.8F;

} // namespace

Follower::Follower(FrontEnd& front_end, Dbfs threshold, Listener& listener)
    : front_end_{front_end}, listener_{listener}, line_{front_end} {
    set_threshold(threshold);
}

void Follower::set_threshold(Dbfs threshold) {
    threshold_power_ = static_cast<float>(std::pow(sine_amplitude(threshold), 2));
}

void Follower::reset() {
    line_.forget();
    now_ = 0;
    silent_since_ = 0;
    segment_ = {};
}

bool Follower::above_threshold(Command tone, float power) const {
    const double gain = front_end_.gain(tone, frequency_of(tone));
    return power >= threshold_power_ * gain * gain;
}

void Follower::advance(Step end) {
    while (now_ < end) {
        if (segment_.tone == Command::no_tone) {
            now_ = std::min(end, (now_ / hunt_stride + 1) * hunt_stride);
            if (now_ % hunt_stride == 0) {
                hunt();
            }
            continue;
        }
        const Step due = segment_.measured + piece + last_piece + pace_.lag;
        if (pace_.noisy) {
            ++now_;
        }
        if (pace_.noisy || glide(std::min(end, std::max(due, now_ + 1)))) {
            examine();
        }
        if (segment_.tone != Command::no_tone && now_ >= segment_.measured + piece + last_piece + pace_.lag &&
            measure(segment_.measured + piece)) {
            set_pace();
        }
        if (segment_.tone == Command::no_tone) {
            return;
        }
    }
}

void Follower::hunt() {
    const Step from = std::max(now_ - hunt_length, silent_since_);
    const Window latest = front_end_.window(now_ - hunt_stride, now_);
    float energy = 0;
    for (Step i = 0; i < hunt_stride; ++i) {
        energy += power_of(value_at(latest, i));
    }
    if (energy < threshold_power_ * hunt_stride / 4) {
        return;
    }
    if (const auto sighting = find_tone(front_end_, line_, from, now_);
        sighting && above_threshold(sighting->tone, sighting->fit.power)) {
        line_.start(sighting->tone, sighting->fit);
        previous_ = {};
        begin(*sighting);
    }
}

/// Predicts each step from those before, for as long as that works. Gives true on reaching a step where it does not.
bool Follower::glide(Step end) {
    constexpr float tracking = 0.125F;
    constexpr float smoothing = 0.5F;
    const float limit = 2.5F * line_.noise() * front_end_.noise_power() + 0.02F * segment_.power;
    const Phasor turn = unit_phasor(line_.turn(segment_.tone));
    const Phasor keep = turn * (1 - tracking);
    const Phasor take = turn * tracking;
    const Window window = front_end_.window(now_, end);

    Phasor expected = expected_;
    float misfit = misfit_;
    Step seen = seen_;
    Step step = now_;
    bool troubled = false;
    while (step < end && !troubled) {
        const Phasor value = value_at(window, step - now_);
        misfit = misfit * (1 - smoothing) + power_of(value - expected) * smoothing;
        expected = times(expected, keep) + times(value, take);
        ++step;
        if (misfit <= limit && power_of(expected) >= 0.4F * segment_.power) {
            settled_ = step - seen > 2 * too_soon ? step : settled_;
            seen = step;
        } else {
            troubled = step - seen > too_soon;
        }
    }
    expected_ = expected;
    misfit_ = misfit;
    seen_ = seen;
    now_ = step;
    return troubled;
}

/// A loud click would outweigh many steps of tone. It is known by the quiet on both sides of it.
void Follower::blank_click() {
    constexpr Step width = 7;
    const Window window = front_end_.window(now_ - width, now_);
    const float usual = segment_.power + 4 * line_.noise() * front_end_.noise_power();
    const float around = std::max({power_of(value_at(window, 0)), power_of(value_at(window, width - 1)), usual});
    if (power_of(value_at(window, width / 2)) > 3 * around) {
        for (Step i = 1; i < width - 1; ++i) {
            if (power_of(value_at(window, i)) > 1.5F * around) {
                front_end_.blank(now_ - width + i);
            }
        }
    }
}

/// Gives true if the segment has ended.
bool Follower::seek_change(Step from) {
    from = std::max({from, now_ - longest_search, segment_.start + 1, settled_ - pace_.confirm / 2});
    const ChangeSearch search = find_change(front_end_, line_, segment_.tone, segment_.power, from, now_);
    promising_ = search.promising ? now_ : promising_;
    if (!search.change || !above_threshold(search.change->tone, search.change->fit.power / threshold_hysteresis)) {
        return false;
    }
    close(search.change->start);
    if (segment_.tone != Command::no_tone) {
        previous_ = segment_.latest;
        begin(*search.change);
    }
    return true;
}

void Follower::examine() {
    blank_click();
    if (now_ % pace_.stride == 0) {
        // A smeared change needs a window that holds all of the trouble; one that follows a phase hit needs a window
        // that has left the hit behind.
        const Step recent = now_ - pace_.search;
        const Step whole = pace_.noisy ? recent : std::min(recent, seen_ - pace_.search / 2);
        if (seek_change(whole) || (whole < recent - FrontEnd::smear && seek_change(recent))) {
            return;
        }
    }
    const Step unseen = now_ - seen_;
    if (unseen % confirm_stride == 0 && unseen >= (pace_.noisy ? last_piece / 2 : pace_.confirm)) {
        if (const auto fit = confirm_tone(front_end_, line_, segment_.tone, segment_.power,
                                          std::max(now_ - pace_.confirm, segment_.start), now_)) {
            seen_ = now_;
            settled_ = pace_.noisy ? settled_ : now_;
            expected_ = fit->at(now_);
            misfit_ = 0;
            return;
        }
    }
    if (unseen > pace_.patience + (now_ - promising_ <= confirm_stride ? extra_patience : 0)) {
        lose();
    }
}

void Follower::begin(const Sighting& sighting) {
    // A fit just long enough to decide on is a poor guide to the level.
    const float known = line_.power(sighting.tone) > 0 ? line_.power(sighting.tone) : segment_.power;
    const bool as_known = known > 0 && line_.has_power(sighting.fit, known);
    segment_ = {sighting.tone,
                sighting.start,
                now_ - 1,
                as_known ? known : sighting.fit.power,
                sighting.start + FrontEnd::smear,
                sighting.fit};
    offsets_ = 0;
    expected_ = sighting.fit.at(now_);
    misfit_ = 0;
    seen_ = now_;
    settled_ = sighting.start;
    promising_ = sighting.start - longest_search;
    set_pace();
    listener_.changed(segment_);
}

void Follower::set_pace() {
    // The steps of tone that give one unit of evidence: 0.65 at 0 dB signal to noise.
    const float unit = std::min(line_.noise() / segment_.power, 3.F);
    const auto steps = [unit](Step least, float units, Step most) {
        return std::min(least + static_cast<Step>(units * unit), most);
    };
    pace_.search = steps(18, 45, longest_search);
    pace_.confirm = steps(16, 24, 80);
    pace_.patience = std::max(Step{31}, steps(27, 38, 160));
    pace_.lag = steps(16, 24, 80);
    pace_.stride = unit > 1 ? 2 : 1;
    pace_.noisy = unit > 0.15F;
}

/// Measures the segment up to a step. Gives false if that shows it to be no tone of ours.
bool Follower::measure(Step to) {
    const Measurement measurement = line_.measure(segment_.tone, segment_.measured, to);
    const ToneFit& fit = measurement.fit;
    const bool too_weak = !above_threshold(segment_.tone, (measurement.power + 4 * line_.noise() / fit.length()) /
                                                              threshold_hysteresis) &&
                          seen_ >= to;
    if (is_off_frequency(measurement) || too_weak) {
        give_up(segment_.placed ? std::llround(front_end_.moment_of(static_cast<double>(fit.from))) : place_start(fit));
        return false;
    }
    place(fit);
    segment_.measured = to;
    segment_.latest = fit;
    segment_.power = std::max(line_.power(segment_.tone), 1e-20F);
    segment_.steps += fit.length();
    segment_.power_sum += measurement.power * fit.length();
    segment_.noise_sum += measurement.noise * fit.length();
    const double weight = fit.energy() * fit.length() * fit.length() / line_.noise_in(fit);
    segment_.turn_weight += weight;
    segment_.turn_sum += weight * fit.turn;
    listener_.measured(measurement);
    return true;
}

bool Follower::is_off_frequency(const Measurement& measurement) {
    // A phase hit also shifts the frequency of a fit, but leaves it impure. In noise, several fits must agree.
    const ToneFit& fit = measurement.fit;
    if (!measurement.unbroken || fit.to - fit.from < last_piece) {
        return false;
    }
    constexpr int longest_average = 8;
    offsets_ = std::min(offsets_ + 1, longest_average);
    recent_offset_ += (line_.offset(segment_.tone, fit) - recent_offset_) / offsets_;
    const double error = line_.offset_error(segment_.tone, fit) / std::sqrt(offsets_);
    return (fit.residue < 0.1F * fit.power && !line_.in_tune(segment_.tone, fit, 3)) ||
           (offsets_ > 1 && std::abs(recent_offset_) > frequency_tolerance + 4 * error);
}

void Follower::place(const ToneFit& head) {
    if (!std::exchange(segment_.placed, true)) {
        segment_.start_sample = place_start(head);
        listener_.placed(segment_.tone, segment_.start_sample, segment_.decided);
    }
}

SampleCount Follower::place_start(const ToneFit& head) const {
    if (previous_.power > 0) {
        const float noise = std::max(line_.noise(), 0.002F * head.power);
        return place_change(front_end_, previous_, head, segment_.start, pace_.search / 3, noise);
    }
    const Step earliest =
        std::max({segment_.start - piece / 2, silent_since_ - FrontEnd::smear, now_ - FrontEnd::memory + 16});
    const Step split =
        best_split(front_end_, {}, head, std::min(earliest, head.from), std::min(head.from + last_piece, head.to));
    return place_edge(front_end_, head, Edge::start, split, front_end_.last_sample_of(now_ - 1));
}

/// Measures what is left of the segment before `end`.
void Follower::close(Step end) {
    if (end - FrontEnd::smear - segment_.measured >= shortest_fit && !measure(end - FrontEnd::smear)) {
        return;
    }
    place(segment_.latest);
    listener_.ended(segment_);
}

void Follower::lose() {
    // Carry a fit from where the tone was surely there, to find where it stopped.
    const Step sure = seen_ - (pace_.noisy ? pace_.confirm : FrontEnd::smear);
    const Step from = std::max(sure - piece, segment_.start + FrontEnd::smear);
    const ToneFit tail = sure - from > segment_.latest.to - segment_.latest.from || sure - from >= last_piece
                             ? line_.fit(segment_.tone, from, sure)
                             : segment_.latest;
    const Step end = best_split(front_end_, tail, {}, std::max(sure - FrontEnd::smear, segment_.start), now_);
    close(end);
    if (segment_.tone != Command::no_tone) {
        segment_.placed = false;
        give_up(place_edge(front_end_, tail, Edge::end, end, front_end_.last_sample_of(now_ - 1)));
        silent_since_ = end;
    }
}

void Follower::give_up(SampleCount end) {
    if (segment_.placed) {
        listener_.ended(segment_);
    }
    segment_ = {};
    segment_.decided = now_ - 1;
    silent_since_ = now_;
    line_.forget();
    listener_.placed(Command::no_tone, end, segment_.decided);
    listener_.changed(segment_);
}

void Follower::finish() {
    if (segment_.tone == Command::no_tone) {
        return;
    }
    if (const Step unseen = now_ - seen_;
        unseen > (pace_.noisy ? pace_.confirm : FrontEnd::smear) && now_ - promising_ > confirm_stride) {
        lose();
    } else {
        close(now_);
    }
}

} // namespace natlock::decoding
