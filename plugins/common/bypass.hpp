#pragma once

#include "common/crossfade.hpp"
#include "common/instrument.hpp"

namespace natlock::plugins {

/// Fades between an instrument's output and its input, delayed by the latency that the host was told of. The
/// instrument runs all the while, so it is settled when it comes back.
class Bypass {
public:
    Bypass() = default;
    Bypass(Hertz sample_rate, SampleCount latency);

    void process(Instrument& instrument, const Block& block) noexcept;

private:
    std::array<std::vector<float>, most_channels> inputs_; ///< `latency_` old samples, then the block
    std::size_t latency_ = 0;
    Crossfade fade_;
    bool started_ = false;
};

} // namespace natlock::plugins
