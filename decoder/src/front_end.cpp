#include "front_end.hpp"

#include <natlock/internal/window.hpp>

#include <algorithm>
#include <bit>

namespace natlock::decoding {
namespace {

constexpr Hertz lowest_step_rate = 2_kHz;
constexpr Step batch = 96;
/// The longest patience, a piece that has not been measured and a search, with some to spare.
constexpr Step least_memory = 384;
/// The memory is moved to the front of its buffer after this many steps.
constexpr Step room = 1664;

// A Kaiser-windowed sinc, moved up to the middle of the tones. It loses 1 dB at the outer tones, 38 dB at mains
// frequency and 56 dB at the tones' harmonics, and delays by half its length.
constexpr Hertz centre = 1290_Hz;
constexpr Hertz half_width = 720_Hz;
constexpr Seconds filter_length = 2.65_ms;
constexpr double kaiser_beta = 5.4;

using Taps = std::vector<std::complex<double>>;

/// Oldest sample first.
Taps design_taps(Hertz sample_rate) {
    Taps taps(static_cast<std::size_t>(to_samples(filter_length, sample_rate)));
    std::vector<double> window(taps.size());
    const double middle = static_cast<double>(taps.size() - 1) / 2;
    double low_pass_sum = 0;
    double window_sum = 0;
    std::complex<double> direct_current;
    for (std::size_t i = 0; i < taps.size(); ++i) {
        const double t = static_cast<double>(i) - middle;
        window[i] = kaiser(t / (middle + 0.5), kaiser_beta);
        const double low_pass = window[i] * sinc(2 * (half_width / sample_rate) * t);
        taps[i] = low_pass * std::polar(1.0, -two_pi * (centre / sample_rate) * t);
        low_pass_sum += low_pass;
        window_sum += window[i];
        direct_current += taps[i];
    }
    for (std::size_t i = 0; i < taps.size(); ++i) {
        // An exact null at 0 Hz, and a factor of two for the half of a sine that is at negative frequency.
        taps[i] = (taps[i] - direct_current * (window[i] / window_sum)) * (2 / low_pass_sum);
    }
    return taps;
}

double response(const Taps& taps, double cycles_per_sample) {
    const std::complex<double> turn = std::polar(1.0, -two_pi * cycles_per_sample);
    std::complex<double> sum;
    for (const std::complex<double> tap : taps) {
        sum = sum * turn + tap;
    }
    return std::abs(sum) / 2;
}

/// The mean of y[n] × conj y[n − steps] for unit noise.
std::complex<double> noise_covariance(const Taps& taps, std::size_t stride, std::size_t steps) {
    std::complex<double> sum;
    for (std::size_t i = 0; i + steps * stride < taps.size(); ++i) {
        sum += taps[i] * std::conj(taps[i + steps * stride]);
    }
    return sum * (static_cast<double>(stride) / 4);
}

} // namespace

FrontEnd::FrontEnd(Hertz sample_rate, Seconds look_ahead)
    : sample_rate_{checked_sample_rate(sample_rate)}, stride_{static_cast<SampleCount>(sample_rate / lowest_step_rate)},
      memory_{least_memory + static_cast<Step>(look_ahead * step_rate())},
      real_(static_cast<std::size_t>(memory_ + room) + 2 * widest_vector), imag_(real_.size()) {
    const Taps taps = design_taps(sample_rate);
    const auto stride = static_cast<std::size_t>(stride_);
    delay_ = static_cast<double>(taps.size() - 1) / 2;
    real_taps_.resize((widest_vector - taps.size() % widest_vector) % widest_vector);
    imag_taps_ = real_taps_;
    for (const std::complex<double> tap : taps) {
        real_taps_.push_back(static_cast<float>(tap.real()));
        imag_taps_.push_back(static_cast<float>(tap.imag()));
    }

    noise_power_ = static_cast<float>(noise_covariance(taps, stride, 0).real());
    for (const Command tone : all_tones) {
        const Hertz frequency = frequency_of(tone);
        const double gain = response(taps, frequency / sample_rate);
        const std::complex<double> shared =
            noise_covariance(taps, stride, 2) * std::polar(1.0, -2 * turn_of(frequency));
        tones_[index_of(tone)] = {gain, response(taps, (frequency + 1_Hz) / sample_rate) - gain,
                                  2 * (noise_power_ - static_cast<float>(shared.real()))};
    }

    input_mask_ = std::bit_ceil(static_cast<std::size_t>(memory_ + batch + 16) * stride) - 1;
    input_.resize(input_mask_ + 1 + real_taps_.size());
}

void FrontEnd::feed(std::span<const float>& input) {
    const std::size_t ring = input_mask_ + 1;
    const std::size_t taps = real_taps_.size();
    const std::size_t at = static_cast<std::size_t>(samples_) & input_mask_;
    const std::size_t count =
        std::min({input.size(), ring - at, static_cast<std::size_t>((steps_ + batch) * stride_ - samples_)});
    std::copy_n(input.begin(), count, &input_[at]);
    if (at < taps) {
        std::copy_n(input.begin(), std::min(count, taps - at), &input_[ring + at]);
    }
    input = input.subspan(count);
    samples_ += static_cast<SampleCount>(count);

    const Step ready = samples_ / stride_;
    if (ready - first_step_ > memory_ + room) {
        const auto kept = static_cast<std::size_t>(steps_ - memory_ - first_step_);
        std::copy_n(&real_[kept], memory_, real_.begin());
        std::copy_n(&imag_[kept], memory_, imag_.begin());
        first_step_ = steps_ - memory_;
    }
    const auto stride = static_cast<std::size_t>(stride_);
    while (steps_ < ready) {
        const std::size_t start = (static_cast<std::size_t>(last_sample_of(steps_) + 1) - taps) & input_mask_;
        const std::size_t made = std::min(static_cast<std::size_t>(ready - steps_), (ring - start) / stride + 1);
        const auto offset = static_cast<std::size_t>(steps_ - first_step_);
        kernels_.filter(&input_[start], stride, real_taps_, imag_taps_.data(), {&real_[offset], made}, &imag_[offset]);
        steps_ += static_cast<Step>(made);
    }
}

void FrontEnd::finish() {
    const auto end = static_cast<std::size_t>(steps_ - first_step_);
    std::fill_n(&real_[end], widest_vector, 0.F);
    std::fill_n(&imag_[end], widest_vector, 0.F);
}

void FrontEnd::reset() {
    for (std::vector<float>* history : {&input_, &real_, &imag_}) {
        std::fill(history->begin(), history->end(), 0.F);
    }
    samples_ = 0;
    steps_ = 0;
    first_step_ = -memory_;
}

double FrontEnd::gain(Command tone, Hertz frequency) const {
    const AtTone& at = tones_[index_of(tone)];
    return at.gain + at.gain_per_hertz * std::clamp(frequency - frequency_of(tone), -50_Hz, 50_Hz).value();
}

} // namespace natlock::decoding
