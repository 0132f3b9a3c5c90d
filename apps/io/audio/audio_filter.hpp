#pragma once

#include "io/audio/audio_reader.hpp"
#include "io/audio/audio_writer.hpp"

#include <functional>

namespace natlock::app {

/// Takes a block of one channel, from 0, and gives the output, which may be the same block changed in place.
/// Every channel must give the same number of samples.
using ChannelFilter = std::function<std::span<float>(std::size_t channel, std::span<float> samples)>;

struct FilterTiming {
    SampleCount latency = 0; ///< left off the start of the output
    SampleCount tail = 0;    ///< how much longer the output is than the input
    double stretch = 1;      ///< samples out for each sample in
};

/// Passes all of the input through a filter, showing progress and the input's warnings. It does not commit the output.
void filter_audio(AudioReader& input, AudioWriter& output, const ChannelFilter& filter, const FilterTiming& timing);

} // namespace natlock::app
