#include <natlock/coder/encoder.hpp>

#include <natlock/internal/oscillator.hpp>

#include <algorithm>
#include <stdexcept>

namespace natlock {
namespace {

constexpr Seconds fade_time = 1.5_ms;

} // namespace

struct Encoder::State {
    Oscillator oscillator;
    SampleCount fade_length;
    double amplitude;
    Command command = Command::no_tone;
    double fade_from = 0;
    double fade_to = 0;
    SampleCount faded = fade_length;

    [[nodiscard]] double gain() const {
        const double rise = std::sin(two_pi / 4 * static_cast<double>(faded) / static_cast<double>(fade_length));
        return fade_from + (fade_to - fade_from) * rise * rise;
    }

    void aim() {
        if (const double wanted = command == Command::no_tone ? 0 : amplitude; wanted != fade_to) {
            fade_from = gain();
            fade_to = wanted;
            faded = 0;
        }
    }
};

Encoder::Encoder(Hertz sample_rate, Dbfs level)
    : state_{std::make_unique<State>(State{Oscillator{checked_sample_rate(sample_rate)},
                                           to_samples(fade_time, sample_rate), sine_amplitude(level)})} {
    if (!(level <= 0_dBFS)) {
        throw std::invalid_argument{"the level must be 0 dBFS or lower"};
    }
}

Encoder::Encoder(Encoder&& other) noexcept = default;
Encoder& Encoder::operator=(Encoder&& other) noexcept = default;
Encoder::~Encoder() = default;

void Encoder::select(Command command) noexcept {
    if (command == state_->command) {
        return;
    }
    state_->command = command;
    if (command != Command::no_tone) {
        state_->oscillator.set_frequency(frequency_of(command));
    }
    state_->aim();
}

void Encoder::set_level(Dbfs level) noexcept {
    if (!std::isnan(level.value())) {
        state_->amplitude = sine_amplitude(std::min(level, 0_dBFS));
        state_->aim();
    }
}

void Encoder::process(std::span<float> output) noexcept {
    State& state = *state_;
    const auto fading = std::min(output.size(), static_cast<std::size_t>(state.fade_length - state.faded));
    if (fading > 0) {
        state.oscillator.process(output.first(fading));
        for (float& sample : output.first(fading)) {
            sample *= static_cast<float>(state.gain());
            ++state.faded;
        }
    }
    state.oscillator.process(output.subspan(fading), static_cast<float>(state.fade_to));
}

Command Encoder::command() const noexcept {
    return state_->command;
}

SampleCount Encoder::fade_length() const noexcept {
    return state_->fade_length;
}

} // namespace natlock
