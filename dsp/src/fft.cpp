#include <natlock/internal/fft.hpp>

#include <kiss_fftr.h>

#include <cassert>
#include <stdexcept>

namespace natlock {

static_assert(sizeof(kiss_fft_cpx) == sizeof(std::complex<float>));

RealFft::Plan::Plan(std::size_t size, bool inverse) {
    if (size == 0 || size % 2 != 0) {
        throw std::invalid_argument{"the size of a real transform must be even"};
    }
    std::size_t bytes = 0;
    kiss_fftr_alloc(static_cast<int>(size), inverse ? 1 : 0, nullptr, &bytes);
    memory.resize(bytes);
    state = kiss_fftr_alloc(static_cast<int>(size), inverse ? 1 : 0, memory.data(), &bytes);
}

RealFft::RealFft(std::size_t size) : size_{size}, forward_{size, false}, inverse_{size, true} {}

void RealFft::forward(std::span<const float> samples, std::span<std::complex<float>> spectrum) {
    assert(samples.size() >= size() && spectrum.size() >= bins());
    kiss_fftr(forward_.state, samples.data(), reinterpret_cast<kiss_fft_cpx*>(spectrum.data()));
}

void RealFft::inverse(std::span<const std::complex<float>> spectrum, std::span<float> samples) {
    assert(samples.size() >= size() && spectrum.size() >= bins());
    kiss_fftri(inverse_.state, reinterpret_cast<const kiss_fft_cpx*>(spectrum.data()), samples.data());
}

} // namespace natlock
