#pragma once

#include <natlock/coder/command.hpp>

#include <memory>
#include <span>

namespace natlock {

/// Commands in, samples out. It starts silent. Only construction allocates or throws, and the samples do not
/// depend on how they are cut into blocks.
class Encoder {
public:
    /// Throws std::invalid_argument for a rate outside 8 to 192 kHz, or a level above 0 dBFS.
    explicit Encoder(Hertz sample_rate, Dbfs level = line_up_level);
    Encoder(Encoder&& other) noexcept;
    Encoder& operator=(Encoder&& other) noexcept;
    ~Encoder();

    /// Sends this command from the next sample on, with continuous phase.
    /// To or from no_tone, the next fade_length() samples are a fade.
    void select(Command command) noexcept;
    /// Fades to a new level, of at most 0 dBFS.
    void set_level(Dbfs level) noexcept;

    /// Writes the next samples.
    void process(std::span<float> output) noexcept;

    [[nodiscard]] Command command() const noexcept;
    /// The length of a fade: 1.5 ms.
    [[nodiscard]] SampleCount fade_length() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace natlock
