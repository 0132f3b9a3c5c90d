#pragma once

#include <natlock/internal/sample_history.hpp>
#include <natlock/line/line.hpp>

#include <array>
#include <complex>
#include <vector>

namespace natlock::line {

/// When the input arrives: delay, echo, clock offset and wow.
class Transit {
public:
    Transit();

    /// The history that process() needs, which is as far back as any setting can reach.
    static SampleCount history_length(Hertz sample_rate);

    /// The mean delay that wow needs, which counts towards the delay asked for.
    static SampleCount wow_delay(Hertz sample_rate, const LineSettings& settings) noexcept;

    void restart() noexcept { clock_offset_ = 0; }
    /// `later` is the delay of the stages that follow, which counts towards the delay asked for.
    void configure(Hertz sample_rate, const LineSettings& settings, SampleCount later) noexcept;
    /// Gives what arrives while the newest samples of the history are sent.
    void process(const SampleHistory& history, std::span<float> output) noexcept;

    /// The samples left before the clock offset has used up its store. After that, configure() slips it.
    [[nodiscard]] SampleCount until_slip() const noexcept;

private:
    /// The delay that wow adds to each sample, from a position in the stream.
    void write_wow(SampleCount start, std::span<double> delays) const noexcept;
    /// Reads from `position` through the elastic store, and gives what the store then holds.
    double read(const SampleHistory& history, SampleCount position, std::span<float> output) const noexcept;

    std::vector<float> kernels_; ///< of the interpolator
    SampleCount delay_ = 0;
    SampleCount echo_delay_ = 0;
    float echo_gain_ = 0;
    double clock_offset_ = 0;
    double store_size_ = 0; // in samples, like the two below
    double store_spare_ = 0;
    double stored_ = 0;
    double wow_delay_ = 0; // in samples, like the swing
    double wow_swing_ = 0;
    double wow_radians_per_sample_ = 0;
    double wow_start_radians_ = 0;
    std::array<std::complex<double>, 64> wow_turns_; ///< how far its phase goes in 0, 1, 2… samples
};

} // namespace natlock::line
