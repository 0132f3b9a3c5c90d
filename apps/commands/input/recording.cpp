#include "commands/input/recording.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {
namespace {

/// A pipe cannot be read twice, so its start is held in memory while the speed is found: this much, in at most 64 MB.
constexpr Seconds longest_held = 60_s;
constexpr SampleCount most_held_samples = 1 << 24;
/// A speed that has been found is rounded to so many parts, so that giving it to --speed has the same result.
constexpr double speed_resolution = 10'000;

} // namespace

Recording::Recording(const std::vector<std::string>& paths, const InputOptions& options, std::optional<Seconds> limit)
    : files_{std::in_place, paths, options.raw.format(), limit}, channels_{chosen_channels(options.channel,
                                                                                           files_->format().channels,
                                                                                           files_->name())},
      start_time_{options.start_time ? options.start_time : files_->start_time()},
      threshold_{options.decoder.threshold}, speed_{options.speed.value_or(1)}, block_(channels_.size()) {
    if (!options.speed) {
        take_speed(find_speed());
        if (files_->can_be_read_again()) {
            files_.emplace(paths, options.raw.format(), limit);
        }
    }
    resampling_ = true_rate() < lowest_sample_rate ? 2 : true_rate() > highest_sample_rate ? 0.5 : 1;
    start_resamplers();
}

std::optional<analysis::Tuning> Recording::find_speed() {
    std::vector<analysis::SpeedFinder> finders;
    while (finders.size() < channels_.size()) {
        finders.emplace_back(rate());
    }
    const auto has_enough = [](const analysis::SpeedFinder& finder) { return finder.has_enough(); };
    const bool hold = !files_->can_be_read_again();
    SampleCount room = std::min(to_samples(longest_held, rate()), most_held_samples / std::ssize(channels_));
    while (room > 0 && std::none_of(finders.begin(), finders.end(), has_enough)) {
        const std::size_t frames = files_->read();
        if (frames == 0) {
            if (hold || files_->skip_gap() == 0) {
                break;
            }
            continue;
        }
        Block block;
        for (std::size_t index = 0; index < channels_.size(); ++index) {
            const std::span<const float> part = files_->channel(channels_[index]);
            finders[index].process(part);
            if (hold) {
                block.emplace_back(part.begin(), part.end());
            }
        }
        if (hold) {
            held_.push_back(std::move(block));
            room -= static_cast<SampleCount>(frames);
        }
    }
    std::stable_partition(finders.begin(), finders.end(), has_enough);
    for (analysis::SpeedFinder& finder : finders) {
        if (const std::optional<analysis::Tuning> found = finder.finish()) {
            return found;
        }
    }
    speed_warnings_.push_back(speed_not_found_warning(files_->name(), room <= 0));
    return std::nullopt;
}

void Recording::take_speed(const std::optional<analysis::Tuning>& found) {
    if (!found) {
        return;
    }
    speed_ = std::round(found->speed * speed_resolution) / speed_resolution;
    speed_note_ = found_speed_note(files_->name(), speed_);
    if (const std::optional<std::string> doubt = found_speed_doubt(files_->name(), *found, files_->format().rate)) {
        speed_warnings_.push_back(*doubt);
    }
}

void Recording::start_resamplers() {
    resamplers_.clear();
    resamplers_finished_ = false;
    while (resampling_ != 1 && resamplers_.size() < channels_.size()) {
        resamplers_.emplace_back(files_->format().rate, rate());
    }
}

ToneSpan Recording::in_file(ToneSpan span) const {
    if (resampling_ != 1) {
        for (SampleCount* edge : {&span.start_sample, &span.end_sample}) {
            *edge = std::llround(static_cast<double>(*edge) / resampling_);
        }
        span.decided_sample = static_cast<SampleCount>(static_cast<double>(span.decided_sample) / resampling_);
    }
    return span;
}

std::size_t Recording::read_as_stored() {
    if (!held_.empty()) {
        released_ = std::move(held_.front());
        held_.pop_front();
        std::copy(released_.begin(), released_.end(), block_.begin());
        return block_.front().size();
    }
    const std::size_t frames = files_->read();
    for (std::size_t index = 0; index < channels_.size() && frames > 0; ++index) {
        block_[index] = files_->channel(channels_[index]);
    }
    return frames;
}

std::size_t Recording::read() {
    if (resamplers_.empty()) {
        return read_as_stored();
    }
    while (!resamplers_finished_) {
        resamplers_finished_ = read_as_stored() == 0;
        for (std::size_t index = 0; index < channels_.size(); ++index) {
            block_[index] =
                resamplers_finished_ ? resamplers_[index].finish() : resamplers_[index].process(block_[index]);
        }
        if (!block_.front().empty()) {
            return block_.front().size();
        }
    }
    return 0;
}

SampleCount Recording::skip_gap() {
    const SampleCount gap = files_->skip_gap();
    if (gap > 0) {
        start_resamplers();
    }
    return std::llround(static_cast<double>(gap) * resampling_);
}

std::vector<std::string> Recording::warnings(std::span<const analysis::Mistuning> mistunings) const {
    std::vector<std::string> all = files_->warnings();
    all.insert(all.end(), speed_warnings_.begin(), speed_warnings_.end());
    for (std::size_t index = 0; index < mistunings.size(); ++index) {
        const std::string name = files_->format().channels == 1
                                     ? files_->name()
                                     : fmt::format("{}, channel {}", files_->name(), channels_[index] + 1);
        for (std::string& warning :
             tuning_warnings(mistunings[index], {name, files_->format().rate, rate(), speed_, threshold_})) {
            all.push_back(std::move(warning));
        }
    }
    return all;
}

} // namespace natlock::app
