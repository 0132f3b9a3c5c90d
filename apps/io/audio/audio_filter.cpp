#include "io/audio/audio_filter.hpp"

#include "report/terminal.hpp"

#include <algorithm>

namespace natlock::app {

void filter_audio(AudioReader& input, AudioWriter& output, const ChannelFilter& filter, const FilterTiming& timing) {
    const auto channels = static_cast<std::size_t>(input.format().channels);
    SampleCount taken = 0;
    SampleCount written = -timing.latency;
    const auto pass = [&](const std::function<std::span<float>(int)>& block_of, SampleCount most) {
        SampleCount count = 0;
        for (std::size_t channel = 0; channel < channels; ++channel) {
            const std::span<float> result = filter(channel, block_of(static_cast<int>(channel)));
            count = std::min<SampleCount>(std::ssize(result), most);
            const auto skipped = static_cast<std::size_t>(std::clamp<SampleCount>(-written, 0, count));
            output.write_channel(channel, result.first(static_cast<std::size_t>(count)).subspan(skipped));
        }
        written += count;
    };

    Progress progress{input.name(), input.duration()};
    while (const std::size_t count = input.read()) {
        pass([&](int channel) { return input.channel(channel); }, INT64_MAX);
        taken += static_cast<SampleCount>(count);
        progress.update(to_seconds(taken, input.format().rate));
    }
    const SampleCount length = std::llround(static_cast<double>(taken) * timing.stretch) + timing.tail;
    std::vector<float> silence;
    while (written < length) {
        pass([&](int) { return std::span{silence = std::vector<float>(1024)}; }, length - written);
    }
    progress.clear();
    for (const std::string& warning : input.warnings()) {
        warn(warning);
    }
}

} // namespace natlock::app
