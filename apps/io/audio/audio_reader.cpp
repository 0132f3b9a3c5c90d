#include "io/audio/audio_reader.hpp"

#include "io/audio/samples.hpp"
#include "io/audio/unreadable_audio.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace natlock::app {

AudioReader::AudioReader(const std::string& path, const std::optional<AudioFormat>& raw)
    : input_{path}, stream_{input_, raw}, channels_(static_cast<std::size_t>(format().channels)),
      converted_(channels_.size()) {
    if (const Hertz rate = format().rate; rate < lowest_sample_rate || rate > highest_sample_rate) {
        throw Failure{
            fmt::format("cannot read {}: its sample rate is {} Hz, and the limits are {} and {} Hz. To convert it: {}",
                        name(), rate.value(), lowest_sample_rate.value(), highest_sample_rate.value(),
                        conversion_command(name(), "-ar 48000 "))};
    }
}

std::optional<Seconds> AudioReader::duration() const {
    const std::optional<SampleCount> frames = stream_.expected_frames();
    return frames ? std::optional{to_seconds(*frames, format().rate)} : std::nullopt;
}

std::size_t AudioReader::read() {
    block_ = stream_.read();
    non_finite_ += silence_non_finite(block_.floats);
    std::fill(converted_.begin(), converted_.end(), false);
    return block_.size() / channels_.size();
}

std::span<float> AudioReader::channel(int index) {
    const auto first = static_cast<std::size_t>(index);
    const std::size_t stride = channels_.size();
    if (stride == 1 && block_.shorts.empty()) {
        return block_.floats;
    }
    const std::size_t frames = block_.size() / stride;
    std::vector<float>& store = channels_.at(first);
    store.resize(std::max(store.size(), frames));
    const std::span<float> samples = std::span{store}.first(frames);
    if (!converted_[first]) {
        converted_[first] = true;
        if (block_.shorts.empty()) {
            for (std::size_t i = 0; i < frames; ++i) {
                samples[i] = block_.floats[first + i * stride];
            }
        } else {
            take_channel(block_.shorts.subspan(first), stride, samples);
        }
    }
    return samples;
}

std::vector<std::string> AudioReader::warnings() const {
    std::vector<std::string> warnings = stream_.warnings();
    if (non_finite_ > 0) {
        warnings.push_back(fmt::format(
            "{} has samples that are NaN or infinite ({} in all); they were taken as silence", name(), non_finite_));
    }
    return warnings;
}

} // namespace natlock::app
