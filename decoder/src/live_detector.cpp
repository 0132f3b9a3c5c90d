#include "live_detector.hpp"

#include "click_blanker.hpp"
#include "detection.hpp"

namespace natlock::decoding {

void LiveDetector::advance(Step end) {
    while (now_ < end && !meter_.has_tone()) {
        now_ = std::min(end, next_multiple(now_, acquiring::stride));
        if (now_ % acquiring::stride == 0) {
            acquire();
        }
        if (meter_.has_tone()) {
            return;
        }
    }
    while (now_ < end && meter_.has_tone()) {
        const bool alarm = track(std::min(end, std::max(meter_.piece_due() + windows_.confirmation, now_ + 1)));
        if (alarm) {
            blank_click(front_end_, now_, usual_power(front_end_, meter_.segment().power, meter_.line().noise()));
        }
        if (!(alarm && seek_change()) && (alarm || windows_.noisy)) {
            confirm_or_lose();
        }
        if (meter_.has_tone() && now_ >= meter_.piece_due() + windows_.confirmation &&
            meter_.measure_piece(progress())) {
            set_windows();
        }
    }
}

void LiveDetector::acquire() {
    const Window latest = front_end_.window(now_ - acquiring::stride, now_);
    float energy = 0;
    for (Step i = 0; i < acquiring::stride; ++i) {
        energy += power_of(value_at(latest, i));
    }
    if (energy < meter_.threshold_power() * acquiring::stride / 4) {
        return;
    }
    const Step from = std::max(now_ - acquiring::window, meter_.silent_since());
    if (const auto sighting = find_tone(front_end_, meter_.line(), from, now_);
        sighting && meter_.above_threshold(sighting->tone, sighting->fit.power)) {
        begin(*sighting);
    }
}

/// Gives true on reaching a step that needs a closer look.
bool LiveDetector::track(Step end) {
    const Segment& segment = meter_.segment();
    const LineMemory& line = meter_.line();
    Tracked tracked{};
    if (windows_.noisy) {
        const Step confirmation =
            predictor_.seen() +
            std::max(losing::noisy_interval, next_multiple(now_ - predictor_.seen(), windows_.confirmation_stride));
        const Step impatient = std::max(predictor_.seen() + windows_.patience, now_) + 1;
        tracked =
            resonators_.track(front_end_, clicks::peak * usual_power(front_end_, segment.power, line.noise()), now_,
                              next_multiple(now_, windows_.search_stride), std::min({end, confirmation, impatient}));
    } else {
        tracked = predictor_.track(front_end_, line.turn(segment.tone), segment.power, line.noise(), now_, end);
        settled_ = std::max(settled_, predictor_.recovered());
    }
    now_ = tracked.until;
    return tracked.alarm;
}

/// Gives true if the segment has ended.
bool LiveDetector::seek_change() {
    if (windows_.noisy ? now_ % windows_.search_stride != 0 : now_ - predictor_.seen() < windows_.first_search) {
        return false;
    }
    // A smeared change needs a window that holds all of the trouble; one that follows a phase hit needs a window that
    // has left the hit behind.
    const Step recent = now_ - windows_.search;
    const Step whole = windows_.noisy ? recent : std::min(recent, predictor_.seen() - windows_.search / 2);
    return seek_change(whole) || (whole < recent - limits::smear && seek_change(recent));
}

bool LiveDetector::seek_change(Step from) {
    const Segment& segment = meter_.segment();
    from = std::max({from, now_ - longest_search, segment.start + 1, settled_ - windows_.confirmation / 2});
    const ChangeSearch search = find_change(front_end_, meter_.line(), segment.tone, segment.power, from, now_);
    rival_led_ = search.rival_leads ? now_ : rival_led_;
    if (!search.change || !meter_.above_threshold(search.change->tone, search.change->fit.power / limits::hysteresis)) {
        return false;
    }
    begin(*search.change);
    return true;
}

void LiveDetector::confirm_or_lose() {
    const Segment& segment = meter_.segment();
    const Step unseen = now_ - predictor_.seen();
    const bool due = unseen % windows_.confirmation_stride == 0;
    if (due && unseen >= (windows_.noisy ? losing::noisy_interval : windows_.confirmation)) {
        if (const auto fit = confirm_tone(front_end_, meter_.line(), segment.tone, segment.power,
                                          std::max(now_ - windows_.confirmation, segment.start), now_)) {
            predictor_.restart(*fit, now_);
            settled_ = windows_.noisy ? settled_ : now_;
            return;
        }
    }
    if (unseen > windows_.patience + (now_ - rival_led_ <= windows_.confirmation_stride ? losing::extra_patience : 0)) {
        lose();
    }
}

void LiveDetector::begin(Sighting sighting) {
    sighting.reach = windows_.search / 3;
    if (meter_.change(sighting, SegmentMeter::Placing::once_measured, progress())) {
        predictor_.restart(sighting.fit, now_);
        settled_ = sighting.start;
        rival_led_ = sighting.start - longest_search;
        windows_.noisy = false;
        set_windows();
    }
}

void LiveDetector::set_windows() {
    const Segment& segment = meter_.segment();
    const float noise = std::min(meter_.line().noise() / segment.power, deciding::most_noise);
    const Step stride = deciding::stride(meter_.line().noise() / segment.power);
    if (noise > tracking::noisy && !windows_.noisy) {
        resonators_.restart(front_end_, meter_.line(), segment.tone, noise, segment.start, now_);
    }
    windows_ = {.first_search = noise < tracking::prompt_noise ? tracking::prompt_wait : 0,
                .search_stride = stride,
                .confirmation_stride = std::max(stride, losing::stride),
                .search = deciding::window.at(noise),
                .confirmation = losing::confirmation.at(noise),
                .patience = std::max(losing::least_patience, losing::patience.at(noise)),
                .noisy = noise > tracking::noisy};
}

void LiveDetector::lose() {
    meter_.stop(predictor_.seen() - (windows_.noisy ? windows_.confirmation : limits::smear), now_, progress());
}

void LiveDetector::finish() {
    if (!meter_.has_tone()) {
        return;
    }
    if (now_ - predictor_.seen() > (windows_.noisy ? windows_.confirmation : limits::smear) &&
        now_ - rival_led_ > windows_.confirmation_stride) {
        lose();
    } else {
        meter_.close(now_, progress());
    }
}

} // namespace natlock::decoding
