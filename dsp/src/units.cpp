#include <natlock/dsp/units.hpp>

#include <fmt/format.h>

#include <stdexcept>

namespace natlock {

Hertz checked_sample_rate(Hertz sample_rate) {
    if (!(sample_rate >= lowest_sample_rate && sample_rate <= highest_sample_rate)) {
        throw std::invalid_argument{fmt::format("the sample rate must be from {} to {} Hz, not {}",
                                                lowest_sample_rate.value(), highest_sample_rate.value(),
                                                sample_rate.value())};
    }
    return sample_rate;
}

} // namespace natlock
