#include <natlock/coder/encoder.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    movable<Encoder>(8_kHz, -6_dBFS);
    method<Encoder, void(Command) noexcept>(&Encoder::select);
    method<Encoder, void(Dbfs) noexcept>(&Encoder::set_level);
    method<Encoder, void(std::span<float>) noexcept>(&Encoder::process);
    method<Encoder, Command() const noexcept>(&Encoder::command);
    method<Encoder, SampleCount() const noexcept>(&Encoder::fade_length);
    EXPECT(refuses([] { Encoder{0_Hz}; }));

    Encoder encoder{8_kHz};
    EXPECT(encoder.command() == Command::no_tone && encoder.fade_length() == 12);
    encoder.select(Command::normal);
    std::array<float, 8000> samples{};
    encoder.process(samples);
    double energy = 0;
    for (const float sample : samples) {
        energy += sample * sample;
    }
    EXPECT(near(sine_level(std::sqrt(2 * energy / samples.size())).value(), -18, 0.01));
}

static const Run run{check};
