#pragma once

#include <natlock/video/staircase.hpp>
#include <natlock/video/standard.hpp>

#include <cstdint>
#include <memory>
#include <span>

namespace natlock::video {

enum class Pattern : std::uint8_t { bars, black, staircase };

/// The switch on the front of the UN18/503: which colour-difference channels modulate the subcarrier.
enum class ChrominanceSwitch : std::uint8_t { on, b_minus_y, r_minus_y, off };

struct GeneratorSettings {
    LineStandard standard = pal;
    Pattern pattern = Pattern::bars;
    StepLevels steps = levels_of_law(1);
    ChrominanceSwitch chrominance = ChrominanceSwitch::on;
};

/// Composite video. With no error, the first sample is on the leading edge of line 1 (of field 3, in PAL).
/// Only construction allocates or throws, and the samples do not depend on how they are cut into blocks.
class Generator {
public:
    /// Throws std::invalid_argument for a rate out of range, or steps that checked_levels() refuses.
    explicit Generator(Hertz sample_rate, const GeneratorSettings& settings = {});
    Generator(Generator&& other) noexcept;
    Generator& operator=(Generator&& other) noexcept;
    ~Generator();

    /// How late the syncs and the subcarrier are from the next sample on. Neither moves the other.
    void set_error(Seconds timing, Degrees phase) noexcept;

    /// Writes the next samples.
    void process(std::span<float> volts) noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock::video
