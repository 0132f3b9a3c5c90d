#include <natlock/coder/script_player.hpp>

#include <algorithm>
#include <limits>
#include <utility>

namespace natlock {

ScriptPlayer::ScriptPlayer(std::vector<Cue> cues, Hertz sample_rate, Dbfs level)
    : cues_{std::move(cues)}, encoder_{sample_rate, level}, level_{level} {
    // A cue that is shorter than a sample has no effect.
    SampleCount end = 0;
    std::erase_if(
        cues_, [&end](const Cue& cue) { return std::exchange(end, std::max(end, cue.end_sample)) >= cue.end_sample; });
}

void ScriptPlayer::start_cue() {
    const Cue cue =
        next_ < cues_.size() ? cues_[next_] : Cue{Command::no_tone, std::numeric_limits<SampleCount>::max()};
    encoder_.select(cue.command);
    cue_end_ = cue.end_sample;
    if (cue.command != Command::no_tone && position_ >= tone_end_) {
        for (std::size_t i = next_; i < cues_.size() && cues_[i].command != Command::no_tone; ++i) {
            tone_end_ = cues_[i].end_sample;
        }
        encoder_.set_level(level_);
    }
    ++next_;
}

void ScriptPlayer::process(std::span<float> output) noexcept {
    while (!output.empty()) {
        if (position_ == cue_end_) {
            start_cue();
        }
        const SampleCount fade_start = tone_end_ - encoder_.fade_length();
        if (position_ >= fade_start) {
            encoder_.set_level(Dbfs{-std::numeric_limits<double>::infinity()});
        }
        const SampleCount stop = position_ < fade_start ? std::min(cue_end_, fade_start) : cue_end_;
        const std::size_t count = std::min(output.size(), static_cast<std::size_t>(stop - position_));
        encoder_.process(output.first(count));
        output = output.subspan(count);
        position_ += static_cast<SampleCount>(count);
    }
}

} // namespace natlock
