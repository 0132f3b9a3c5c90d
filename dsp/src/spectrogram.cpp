#include <natlock/internal/spectrogram.hpp>

#include <natlock/internal/window.hpp>

#include <bit>

namespace natlock {
namespace {

constexpr Hertz top_frequency = 4_kHz;
constexpr Seconds shortest_hop = 20_ms;
constexpr Seconds longest_hop = 250_ms;

/// The largest of 4, 5 and 6 times a power of two that fits in the frame time: these transform quickly.
std::size_t frame_size(Hertz sample_rate, Seconds frame_time) {
    const auto most = static_cast<std::size_t>(to_samples(frame_time, sample_rate));
    const std::size_t unit = std::bit_floor(most) / 4;
    return unit * std::min<std::size_t>(most / unit, 6);
}

} // namespace

ShortSpectrum::ShortSpectrum(Hertz sample_rate, Seconds frame_time)
    : fft_{frame_size(sample_rate, frame_time)}, bin_width_{sample_rate / static_cast<double>(fft_.size())},
      window_(fft_.size(), 2 / static_cast<float>(fft_.size())), windowed_(fft_.size()), spectrum_(fft_.bins()),
      powers_(static_cast<std::size_t>(top_frequency / bin_width_) + 1) {
    apply_hann(window_);
}

std::span<const float> ShortSpectrum::of(std::span<const float> frame) {
    std::transform(frame.begin(), frame.end(), window_.begin(), windowed_.begin(), std::multiplies{});
    fft_.forward(windowed_, spectrum_);
    std::transform(spectrum_.begin(), spectrum_.begin() + std::ssize(powers_), powers_.begin(),
                   [](std::complex<float> bin) { return bin.real() * bin.real() + bin.imag() * bin.imag(); });
    return powers_;
}

Spectrogram::Spectrogram(Hertz sample_rate, std::size_t most_columns, std::optional<Seconds> expected_length)
    : sample_rate_{sample_rate}, spectrum_{sample_rate}, history_{2 * spectrum_.frame_length(),
                                                                  spectrum_.frame_length()},
      most_columns_{std::max<std::size_t>(most_columns / 2, 1) * 2} {
    const Seconds column =
        std::max(expected_length.value_or(0_s) / static_cast<double>(most_columns_ - 1), shortest_hop);
    // A header may promise more than the file holds, so columns start no longer than a hop, and double from there.
    hop_ = to_samples(column / std::exp2(std::max(std::ceil(std::log2(column / longest_hop)), 0.0)), sample_rate) + 1;
    next_frame_ = std::max<SampleCount>((hop_ - spectrum_.frame_length()) / 2, 0);
}

void Spectrogram::process(std::span<const float> samples) {
    const SampleCount length = spectrum_.frame_length();
    while (!samples.empty()) {
        const auto count =
            static_cast<std::size_t>(std::min(next_frame_ + length - history_.end(), std::ssize(samples)));
        history_.add(samples.first(count));
        samples = samples.subspan(count);
        if (history_.end() == next_frame_ + length) {
            add_frame(history_.frame(next_frame_, length));
        }
    }
}

void Spectrogram::skip(SampleCount samples) {
    if (samples == 0) {
        return;
    }
    next_frame_ -= history_.end() + samples;
    history_.reset();
    while (next_frame_ < 0) {
        const std::span<float> column = open_column();
        const SampleCount frames = std::min(per_column_ - in_column_, (hop_ - 1 - next_frame_) / hop_);
        const float share = static_cast<float>(in_column_) / static_cast<float>(in_column_ + frames);
        for (float& power : column) {
            power *= share;
        }
        in_column_ = (in_column_ + frames) % per_column_;
        next_frame_ += frames * hop_;
    }
}

std::span<float> Spectrogram::open_column() {
    if (in_column_ == 0) {
        if (cells_.size() == most_columns_ * rows()) {
            halve();
        }
        cells_.resize(cells_.size() + rows());
    }
    return std::span{cells_}.last(rows());
}

void Spectrogram::add_frame(std::span<const float> frame) {
    const std::span<const float> powers = spectrum_.of(frame);
    const std::span<float> column = open_column();
    const float weight = 1 / static_cast<float>(++in_column_);
    for (std::size_t row = 0; row < rows(); ++row) {
        column[row] += weight * (powers[row] - column[row]);
    }
    in_column_ %= per_column_;
    next_frame_ += hop_;
}

void Spectrogram::halve() {
    for (std::size_t cell = 0; cell < cells_.size() / 2; ++cell) {
        const std::size_t from = cell + cell / rows() * rows();
        cells_[cell] = (cells_[from] + cells_[from + rows()]) / 2;
    }
    cells_.resize(cells_.size() / 2);
    if (to_seconds(2 * hop_, sample_rate_) <= longest_hop) {
        hop_ *= 2;
    } else {
        per_column_ *= 2;
    }
}

} // namespace natlock
