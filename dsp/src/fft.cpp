#include <natlock/internal/fft.hpp>

#include <kiss_fftr.h>

#include <cassert>
#include <stdexcept>

namespace natlock {

static_assert(sizeof(kiss_fft_cpx) == sizeof(std::complex<float>));

RealFft::RealFft(std::size_t size) : size_{size} {
    if (size == 0 || size % 2 != 0) {
        throw std::invalid_argument{"the size of a real transform must be even"};
    }
    std::size_t bytes = 0;
    kiss_fftr_alloc(static_cast<int>(size), 0, nullptr, &bytes);
    memory_ = std::make_unique<std::byte[]>(bytes);
    plan_ = kiss_fftr_alloc(static_cast<int>(size), 0, memory_.get(), &bytes);
}

void RealFft::forward(std::span<const float> samples, std::span<std::complex<float>> spectrum) {
    assert(samples.size() >= size() && spectrum.size() >= bins());
    kiss_fftr(plan_, samples.data(), reinterpret_cast<kiss_fft_cpx*>(spectrum.data()));
}

} // namespace natlock
