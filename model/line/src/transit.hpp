#pragma once

#include <natlock/line/line.hpp>

#include <vector>

namespace natlock::line {

/// The recent input, as far back as any setting can reach.
class History {
public:
    explicit History(Hertz sample_rate);

    void reset() noexcept;
    void write(std::span<const float> samples) noexcept;

    [[nodiscard]] SampleCount end() const noexcept { return end_; }
    [[nodiscard]] float operator[](SampleCount position) const noexcept {
        return ring_[static_cast<std::size_t>(position) & (ring_.size() - 1)];
    }
    void read(SampleCount from, std::span<float> samples) const noexcept;
    /// The band-limited value between samples, which needs `reach` of them on each side.
    [[nodiscard]] float between(SampleCount position, double fraction) const noexcept;

    static constexpr SampleCount reach = 16;

private:
    std::vector<float> ring_;
    std::vector<float> kernels_;
    SampleCount end_ = 0;
};

/// When the input arrives: delay, echo and clock offset.
class Transit {
public:
    /// `later` is the delay of the stages that follow, which counts towards the delay asked for.
    void configure(Hertz sample_rate, const LineSettings& settings, SampleCount later) noexcept;
    /// Gives what arrives while the newest samples of the history are sent.
    void process(const History& history, std::span<float> output) noexcept;

    /// The samples left before the clock offset has used up its store. After that, configure() slips it.
    [[nodiscard]] SampleCount until_slip() const noexcept;

private:
    SampleCount delay_ = 0;
    SampleCount echo_delay_ = 0;
    float echo_gain_ = 0;
    double clock_offset_ = 0;
    double store_size_ = 0; // in samples, like the two below
    double store_spare_ = 0;
    double stored_ = 0;
};

} // namespace natlock::line
