#include "io/audio/live_recorder.hpp"

#include "io/errors.hpp"
#include "io/system/utf8_path.hpp"
#include "report/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock::app {
namespace {

/// "line.wav" becomes "line-2026-03-14_23-59-58.wav". Such names sort by time, and --join reads them.
std::string dated_path(std::filesystem::path path, const TimeOfDay& start) {
    const TimeOfDay second = start.whole_second();
    std::string time = second.time_text(0);
    std::replace(time.begin(), time.end(), ':', '-');
    return to_text(path.replace_filename(to_path(
        fmt::format("{}-{}_{}{}", to_text(path.stem()), second.date_text(0), time, to_text(path.extension())))));
}

} // namespace

LiveRecorder::LiveRecorder(RecordingPlan plan)
    : plan_{std::move(plan)}, channels_{static_cast<std::size_t>(plan_.format.channels)},
      writer_{std::make_unique<AudioWriter>(plan_.path, plan_.format, plan_.others, plan_.length)},
      is_file_{writer_->is_file()} {
    if (writer_->holds_back_audio()) {
        warn(fmt::format("{} would lose its last seconds to a kill or a power cut: .wav and .flac are safer",
                         plan_.path));
    }
    if (plan_.split) {
        if (!is_file_) {
            throw UsageError{fmt::format("cannot split {}: it is a pipe or a device, not a file", plan_.path)};
        }
        writer_.reset(); // it has shown that such a file can be made
    }
}

LiveRecorder::~LiveRecorder() {
    try {
        finish();
    } catch (...) { // NOLINT(bugprone-empty-catch): another failure is already ending the job
    }
}

void LiveRecorder::write_channel(std::size_t channel, std::span<const float> samples) {
    if (channel == 0 && !samples.empty()) {
        close_gap();
        waiting_.resize(waiting_.size() + samples.size() * channels_);
    }
    const std::span<float> frames = std::span{waiting_}.last(samples.size() * channels_);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        frames[i * channels_ + channel] = samples[i];
    }
    const auto held = static_cast<SampleCount>(waiting_.size() / channels_);
    if (channel + 1 == channels_ && (samples.empty() || held >= to_samples(save_interval, plan_.format.rate))) {
        store_waiting();
    }
}

void LiveRecorder::skip(SampleCount frames) {
    if (frames > 0) {
        store_waiting();
        gap_ += frames;
    }
}

void LiveRecorder::close_gap() {
    const SampleCount gap = std::exchange(gap_, 0);
    if (gap == 0) {
        return;
    }
    if (is_file_ && (plan_.split || gap > to_samples(longest_filled_gap, plan_.format.rate))) {
        end_file();
        position_ += gap;
        return;
    }
    const SampleCount second = to_samples(1_s, plan_.format.rate);
    for (SampleCount left = gap; left > 0; left -= second) {
        waiting_.resize(static_cast<std::size_t>(std::min(left, second)) * channels_);
        store_waiting();
    }
}

void LiveRecorder::store_waiting() {
    for (std::span<const float> rest = waiting_; !rest.empty();) {
        if (room_ == 0) {
            begin_file();
        }
        const SampleCount frames = std::min(static_cast<SampleCount>(rest.size() / channels_), room_);
        const std::size_t samples = static_cast<std::size_t>(frames) * channels_;
        store(rest.first(samples));
        rest = rest.subspan(samples);
        lost_ += writer_ ? 0 : frames;
        position_ += frames;
        room_ -= frames;
        if (room_ == 0) {
            end_file();
        }
    }
    waiting_.clear();
}

void LiveRecorder::store(std::span<const float> frames) {
    if (!writer_) {
        return;
    }
    try {
        writer_->write(frames);
        if (const std::optional<std::string> aside = writer_->save()) {
            inform(fmt::format("the earlier recording of that name is now {}", *aside));
        }
        if (std::exchange(failing_, false)) {
            inform(fmt::format("recording again from {}", time_reached().iso_text()));
        }
    } catch (const std::runtime_error& failure) {
        give_up_file(failure);
    }
}

void LiveRecorder::begin_file() {
    room_ = plan_.split ? to_samples(*plan_.split, plan_.format.rate) : std::numeric_limits<SampleCount>::max();
    try {
        if (!writer_) {
            const std::string path = dated_path(to_path(plan_.path), time_reached());
            writer_ = std::make_unique<AudioWriter>(path, plan_.format, plan_.others,
                                                    plan_.split ? plan_.split : plan_.length);
            if (!plan_.split) {
                inform(fmt::format("the recording goes on in {}", path));
            }
        }
        writer_->set_start(time_reached());
        room_ = std::min(room_, writer_->most_frames());
    } catch (const std::runtime_error& failure) {
        give_up_file(failure);
    }
}

void LiveRecorder::end_file() {
    room_ = 0;
    if (!writer_ || position_ == 0) {
        return;
    }
    try {
        writer_->commit();
        finished_ = std::move(writer_);
    } catch (const std::runtime_error& failure) {
        give_up_file(failure);
    }
}

void LiveRecorder::give_up_file(const std::exception& failure) {
    if (writer_) {
        writer_->abandon();
        finished_ = std::move(writer_);
    }
    failure_ = failure.what();
    if (!std::exchange(failing_, true)) {
        warn(fmt::format("{}. The recording is kept up to {}, and the job goes on {}", failure_,
                         time_reached().iso_text(), plan_.split ? "to try each later file" : "without it"));
    }
}

void LiveRecorder::finish() {
    store_waiting();
    end_file();
}

void LiveRecorder::check() const {
    if (!failure_.empty()) {
        throw Failure{fmt::format("{} of audio was not recorded: {}",
                                  clock_text(to_seconds(lost_, plan_.format.rate), 1), failure_)};
    }
}

// The start is moved to a whole sample of the day, or rounding could put a sample between two files' stamps.
TimeOfDay LiveRecorder::time_reached() const {
    const Hertz rate = plan_.format.rate;
    const Seconds since_midnight = start_.value().since_midnight();
    return *start_ + (to_seconds(to_samples(since_midnight, rate) + position_, rate) - since_midnight);
}

} // namespace natlock::app
