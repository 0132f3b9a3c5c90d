#include "equaliser/line_equaliser.hpp"

#include <algorithm>
#include <stdexcept>

namespace natlock::plugins {
namespace {

constexpr Seconds review_time = 250_ms; // between one learned design and the next
/// Designing a filter costs more than running it, so a settled line is left alone.
constexpr Decibels least_change = 0.05_dB;

} // namespace

void LineEqualiser::give(Stored stored, const std::string& file_name) {
    const std::lock_guard lock{others_};
    stored.serial = given_.serial + 1;
    given_ = stored;
    file_name_ = file_name;
    to_audio_.put(given_);
}

const LineEqualiser::Stored& LineEqualiser::latest() const {
    // The audio thread has the last word, once it has taken up what it was given.
    const Stored& heard = from_audio_.get().stored;
    return heard.serial == given_.serial ? heard : given_;
}

LineEqualiser::Report LineEqualiser::report() const {
    const std::lock_guard lock{others_};
    const Stored stored = latest();
    return {with_knobs(stored), stored.learned, stored.learned ? "" : file_name_, from_audio_.get().arriving};
}

EqualiserDesign LineEqualiser::with_knobs(const Stored& stored) const noexcept {
    EqualiserDesign design = stored.design;
    const EqualiserDesign knobs = equaliser_by_hand(Decibels{gain.value()}, Decibels{slope.value()});
    const EqualiserDesign then = equaliser_by_hand(stored.gain, stored.slope);
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        design.gain[tone] += knobs.gain[tone] - then.gain[tone];
    }
    return design;
}

void LineEqualiser::prepare(Hertz sample_rate, std::size_t channels) {
    filters_.clear();
    while (filters_.size() < channels) {
        filters_.emplace_back(sample_rate);
    }
    learner_.emplace(sample_rate);
    review_period_ = static_cast<std::size_t>(to_samples(review_time, sample_rate));
    until_review_ = review_period_;
}

void LineEqualiser::review() noexcept {
    for (const Command tone : all_tones) {
        in_use_.arriving[index_of(tone)] = learner_->level(tone);
    }
    if (const auto design = learning_ ? learner_->design() : std::nullopt) {
        auto& gains = in_use_.stored.design.gain; // traffic tells nothing of delay, so a file's delays stay
        if (!std::equal(gains.begin(), gains.end(), design->gain.begin(),
                        [](Decibels old, Decibels now) { return abs(now - old) < least_change; })) {
            gains = design->gain;
        }
        in_use_.stored.learned = true;
        in_use_.stored.gain = Decibels{gain.value()};
        in_use_.stored.slope = Decibels{slope.value()};
    }
    from_audio_.put(in_use_);
}

void LineEqualiser::process(const Block& block) noexcept {
    if (const Stored& given = to_audio_.get(); given.serial != in_use_.stored.serial) {
        in_use_.stored = given;
    }
    if (learning_ != learn.is_on()) {
        learning_ = !learning_;
        if (learning_) {
            learner_->reset();
        }
    }
    for (std::size_t done = 0; done < block.size();) {
        const std::size_t size = std::min(block.size() - done, until_review_);
        learner_->process(block.channels.front().subspan(done, size));
        const EqualiserDesign design = with_knobs(in_use_.stored);
        for (std::size_t channel = 0; channel < block.channels.size(); ++channel) {
            filters_[channel].set(design);
            filters_[channel].process(block.channels[channel].subspan(done, size));
        }
        done += size;
        until_review_ -= size;
        if (until_review_ == 0) {
            until_review_ = review_period_;
            review();
        }
    }
}

void LineEqualiser::interrupt() noexcept {
    for (Equaliser& filter : filters_) {
        filter.reset();
    }
}

void LineEqualiser::save(SavedState& state) const {
    const std::lock_guard lock{others_};
    const Stored& stored = latest();
    state["design"] = equaliser_file_text(stored.design);
    if (stored.learned) {
        state["learned"] = "";
        state["learned_gain"] = gain.text_at(gain.position_of_value(stored.gain.value()));
        state["learned_slope"] = slope.text_at(slope.position_of_value(stored.slope.value()));
    } else {
        state["file"] = file_name_;
    }
}

bool LineEqualiser::restore(const SavedState& state) {
    const auto design = state.find("design");
    const auto file = state.find("file");
    const auto when_learned = [&](const Setting& knob) {
        const auto entry = state.find("learned_" + knob.id());
        const auto position = entry == state.end() ? knob.initial_position() : knob.position_of_text(entry->second);
        if (!position) {
            throw std::invalid_argument{"not a position of the knob"};
        }
        return Decibels{knob.value_at(*position)};
    };
    try {
        give({design == state.end() ? EqualiserDesign{} : parse_equaliser_file(design->second),
              state.contains("learned"), when_learned(gain), when_learned(slope)},
             file == state.end() ? "" : file->second);
        return true;
    } catch (const std::invalid_argument&) {
        return false;
    }
}

} // namespace natlock::plugins
