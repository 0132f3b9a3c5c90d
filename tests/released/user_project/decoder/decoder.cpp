#include <natlock/decoder/decoder.hpp>

#include "../checks.hpp"

using namespace natlock;

static void check() {
    EXPECT(begins_with<ToneChange, Command, SampleCount, SampleCount, Dbfs>(
        &ToneChange::command, &ToneChange::start_sample, &ToneChange::decided_sample, &ToneChange::level));
    EXPECT(begins_with<ToneReading, Hertz, Dbfs, Decibels>(&ToneReading::frequency, &ToneReading::level,
                                                           &ToneReading::signal_to_noise));
    EXPECT(begins_with<ToneSpan, Command, SampleCount, SampleCount, SampleCount, std::optional<ToneReading>>(
        &ToneSpan::command, &ToneSpan::start_sample, &ToneSpan::end_sample, &ToneSpan::decided_sample,
        &ToneSpan::reading));
    EXPECT(begins_with<DecoderSettings, Dbfs>(&DecoderSettings::threshold));
    EXPECT(ToneChange{}.command == Command::no_tone && ToneSpan{}.command == Command::no_tone);
    EXPECT(DecoderSettings{}.threshold == -50_dBFS);

    movable<Decoder>(8_kHz, DecoderSettings{-40_dBFS});
    method<Decoder, void(std::span<const float>, Callback<ToneChange>, Callback<ToneSpan>) noexcept>(&Decoder::process);
    method<Decoder, void(Callback<ToneSpan>) noexcept>(&Decoder::finish);
    method<Decoder, void() noexcept>(&Decoder::reset);
    method<Decoder, void(Dbfs) noexcept>(&Decoder::set_threshold);
    method<Decoder, Command() const noexcept>(&Decoder::command);
    method<Decoder, std::optional<ToneReading>() const noexcept>(&Decoder::reading);
    EXPECT(refuses([] { Decoder{0_Hz}; }));

    // The default threshold lies between these levels.
    for (const Dbfs level : {-47_dBFS, -53_dBFS}) {
        std::array<float, 4000> samples{};
        for (std::size_t index = 0; index < samples.size(); ++index) {
            samples[index] = static_cast<float>(sine_amplitude(level) * std::sin(two_pi * 1407 * index / 8000));
        }
        Decoder decoder{8_kHz};
        Command announced = Command::no_tone;
        decoder.process(samples, [&](const ToneChange& change) { announced = change.command; });
        EXPECT(announced == (level == -47_dBFS ? Command::advance : Command::no_tone));
        SampleCount end = 0;
        decoder.finish([&](const ToneSpan& span) { end = span.end_sample; });
        EXPECT(end == 4000);
    }
}

static const Run run{check};
