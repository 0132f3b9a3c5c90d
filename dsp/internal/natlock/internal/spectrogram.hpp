#pragma once

#include <natlock/internal/fft.hpp>
#include <natlock/internal/sample_history.hpp>

#include <optional>
#include <vector>

namespace natlock {

/// The spectrum of a short frame of audio through a Hann window, from 0 to about 4 kHz.
class ShortSpectrum {
public:
    /// The frame is as long as `frame_time`, or a little shorter.
    explicit ShortSpectrum(Hertz sample_rate, Seconds frame_time = 32_ms);

    [[nodiscard]] SampleCount frame_length() const { return std::ssize(window_); }
    [[nodiscard]] Hertz bin_width() const { return bin_width_; }
    [[nodiscard]] std::size_t bins() const { return powers_.size(); }

    /// The power in each bin. A full-scale sine gives 1 at the centre of a bin, and 1.5 in all.
    std::span<const float> of(std::span<const float> frame);

private:
    RealFft fft_;
    Hertz bin_width_;
    std::vector<float> window_;
    std::vector<float> windowed_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<float> powers_;
};

/// A spectrogram of a stream of any length, in a bounded number of columns. Each is the mean of spectra taken no more
/// than a quarter of a second apart.
class Spectrogram {
public:
    /// Knowing the length saves work.
    Spectrogram(Hertz sample_rate, std::size_t most_columns, std::optional<Seconds> expected_length);

    void process(std::span<const float> samples);
    /// Passes over so many samples, which count as silence. The work does not grow with their number.
    void skip(SampleCount samples);

    [[nodiscard]] Seconds column_length() const { return to_seconds(hop_ * per_column_, sample_rate_); }
    [[nodiscard]] std::size_t rows() const { return spectrum_.bins(); }
    [[nodiscard]] Hertz row_height() const { return spectrum_.bin_width(); }
    /// Powers as ShortSpectrum gives them, column after column.
    [[nodiscard]] const std::vector<float>& cells() const { return cells_; }

private:
    std::span<float> open_column();
    void add_frame(std::span<const float> frame);
    void halve();

    Hertz sample_rate_;
    ShortSpectrum spectrum_;
    SampleHistory history_;
    std::size_t most_columns_;
    SampleCount hop_;
    SampleCount per_column_ = 1;
    SampleCount next_frame_;
    SampleCount in_column_ = 0;
    std::vector<float> cells_;
};

} // namespace natlock
