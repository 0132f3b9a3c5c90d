#include <natlock/internal/resampler.hpp>

#include <soxr.h>

#include <stdexcept>

namespace natlock {

Resampler::Resampler(Hertz from, Hertz to)
    : converter_{soxr_create(from.value(), to.value(), 1, nullptr, nullptr, nullptr, nullptr), soxr_delete}, ratio_{
                                                                                                                 to /
                                                                                                                 from} {
    if (!converter_) {
        throw std::invalid_argument{"cannot convert between these sample rates"};
    }
}

std::span<float> Resampler::process(std::span<const float> input) {
    return input.empty() ? std::span<float>{} : run(input.data(), input.size());
}

std::span<float> Resampler::finish() {
    return run(nullptr, 0);
}

std::span<float> Resampler::run(const float* input, std::size_t count) {
    output_.resize(static_cast<std::size_t>(static_cast<double>(count) * ratio_ + soxr_delay(converter_.get())) + 2);
    std::size_t written = 0;
    if (const soxr_error_t error =
            soxr_process(converter_.get(), input, count, nullptr, output_.data(), output_.size(), &written)) {
        throw std::runtime_error{error};
    }
    return std::span{output_}.first(written);
}

} // namespace natlock
