#include <natlock/video/standard.hpp>

#include <fmt/core.h>

#include <stdexcept>

namespace natlock::video {

Hertz checked_rate(Hertz sample_rate) {
    if (!(sample_rate >= lowest_rate && sample_rate <= highest_rate)) {
        throw std::invalid_argument{fmt::format("video is sampled at {:g} to {:g} MHz, not at {:g} MHz",
                                                lowest_rate / 1_MHz, highest_rate / 1_MHz, sample_rate / 1_MHz)};
    }
    return sample_rate;
}

} // namespace natlock::video
