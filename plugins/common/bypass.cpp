#include "common/bypass.hpp"

#include <utility>

namespace natlock::plugins {

Bypass::Bypass(Hertz sample_rate, SampleCount latency)
    : latency_{static_cast<std::size_t>(latency)}, fade_{sample_rate} {
    inputs_.fill(std::vector<float>(latency_ + longest_block));
}

void Bypass::process(Instrument& instrument, const Block& block) noexcept {
    const bool in_circuit = !block.bypassed;
    if (!std::exchange(started_, true)) {
        fade_.jump(in_circuit);
    }
    for (std::size_t channel = 0; channel < block.channels.size(); ++channel) {
        std::copy_n(block.channels[channel].data(), block.size(), inputs_[channel].data() + latency_);
    }
    instrument.process(block);
    for (std::size_t channel = 0; channel < block.channels.size(); ++channel) {
        const std::span input{inputs_[channel]};
        const std::span output = block.channels[channel];
        // Mixing a signal with itself would round it.
        if (!(in_circuit && fade_.is_at(true)) && !std::equal(output.begin(), output.end(), input.begin())) {
            fade_.mix(input, output, in_circuit);
        }
        const auto newest = input.subspan(block.size(), latency_);
        std::copy(newest.begin(), newest.end(), input.begin());
    }
    fade_.advance(block.size(), in_circuit);
}

} // namespace natlock::plugins
