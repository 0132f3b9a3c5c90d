#include "equaliser/line_equaliser.hpp"

#include <algorithm>
#include <stdexcept>

namespace natlock::plugins {
namespace {

constexpr Seconds review_time = 250_ms; // between one learned design and the next
/// Designing a filter costs more than running it, so a settled line is left alone.
constexpr Decibels least_change = 0.05_dB;

} // namespace

void LineEqualiser::store(const EqualiserDesign& design, const std::string& file_name, bool learned) {
    const std::lock_guard lock{others_};
    given_ = {design, learned, given_.serial + 1};
    file_name_ = file_name;
    to_audio_.put(given_);
}

LineEqualiser::Report LineEqualiser::report() const {
    const std::lock_guard lock{others_};
    const Heard& heard = from_audio_.get();
    // The audio thread has the last word, once it has taken up what it was given.
    const Stored& stored = heard.stored.serial == given_.serial ? heard.stored : given_;
    return {stored.design, with_knobs(stored.design), stored.learned, stored.learned ? "" : file_name_, heard.arriving};
}

EqualiserDesign LineEqualiser::with_knobs(EqualiserDesign design) const noexcept {
    const EqualiserDesign knobs = equaliser_by_hand(Decibels{gain.value()}, Decibels{slope.value()});
    for (std::size_t tone = 0; tone < tone_count; ++tone) {
        design.gain[tone] += knobs.gain[tone];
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
        auto& gain = in_use_.stored.design.gain; // traffic tells nothing of delay, so a file's delays stay
        if (!std::equal(gain.begin(), gain.end(), design->gain.begin(),
                        [](Decibels old, Decibels now) { return abs(now - old) < least_change; })) {
            gain = design->gain;
        }
        in_use_.stored.learned = true;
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
        const EqualiserDesign design = with_knobs(in_use_.stored.design);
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
    const Report now = report();
    state["design"] = equaliser_file_text(now.stored);
    state[now.learned ? "learned" : "file"] = now.file_name;
}

bool LineEqualiser::restore(const SavedState& state) {
    const auto design = state.find("design");
    const auto file = state.find("file");
    try {
        store(design == state.end() ? EqualiserDesign{} : parse_equaliser_file(design->second),
              file == state.end() ? "" : file->second, state.contains("learned"));
        return true;
    } catch (const std::invalid_argument&) {
        return false;
    }
}

} // namespace natlock::plugins
